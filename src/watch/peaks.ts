// Finds a feature that comes much nearer within a step than it is at any of the nodes.
import type { Ranges } from "../model/expressions/interval.js";
import { FEATURES } from "../tuning/safeguards.js";

/** The ranges of some features' distances from `a` up to `b`. They last until the next call. */
export type Distances = (a: number, b: number) => Ranges;

const { mostHidden, farthest, mostBisections } = FEATURES;

/** Whether, by their ranges over a stretch, none of the features can hide anything in it. */
export function areFlat({ low, high }: Ranges): boolean {
  for (let i = 0; i < low.length; i++)
    if (low[i] < farthest && !(high[i] - low[i] <= mostHidden)) return false;
  return true;
}

/** Where one feature is about its nearest, if that is below `level`. By branch and bound. */
function nearestPlace(
  distances: Distances,
  feature: number,
  [from, to]: readonly [number, number],
  level: number,
): number | undefined {
  const open: [number, number][] = [[from, to]];
  let place: number | undefined;
  let toBeat = level;
  for (let bisections = 0; open.length > 0 && bisections < mostBisections; bisections++) {
    const [a, b] = open.pop() as [number, number];
    const middle = (a + b) / 2;
    if (!(distances(a, b).low[feature] < toBeat) || middle === a || middle === b) continue;
    const distance = distances(middle, middle).low[feature];
    if (distance < toBeat) {
      place = middle;
      toBeat = distance - mostHidden / 2;
    }
    // The more promising half goes on top.
    const isLeftNearer = distances(a, middle).low[feature] <= distances(middle, b).low[feature];
    if (isLeftNearer) open.push([middle, b], [a, middle]);
    else open.push([a, middle], [middle, b]);
  }
  return place;
}

export class PeakFinder {
  /** For each feature: the least that it can be in the stretch, and the least that a node has. */
  private readonly least: Float64Array;
  private readonly seen: Float64Array;

  constructor(features: number) {
    this.least = new Float64Array(features);
    this.seen = new Float64Array(features);
  }

  /**
   * A place between the ends of some ascending nodes at which a feature hides from them all, if there
   * is one. The start of a piece sees nothing: a pulse such as t·exp(−kt) is zero there.
   */
  find(distances: Distances, nodes: readonly number[], beginsPiece: boolean): number | undefined {
    const { least, seen } = this;
    const from = nodes[0];
    const to = nodes[nodes.length - 1];
    const whole = distances(from, to);
    if (areFlat(whole)) return undefined;
    least.set(whole.low);
    seen.fill(farthest);

    // Most features only rise or fall, so the ends come first.
    if (this.seesAll(distances, to)) return undefined;
    for (let n = beginsPiece ? 1 : 0; n < nodes.length - 1; n++)
      if (this.seesAll(distances, nodes[n])) return undefined;

    let first = Infinity;
    for (let feature = 0; feature < least.length; feature++) {
      const place = nearestPlace(distances, feature, [from, to], seen[feature] - mostHidden);
      first = Math.min(first, place ?? Infinity);
    }
    return first < Infinity ? first : undefined;
  }

  /** Takes in one more node. True if nothing can then be hidden. */
  private seesAll(distances: Distances, x: number): boolean {
    const { least, seen } = this;
    const { low } = distances(x, x);
    let seesAll = true;
    for (let i = 0; i < seen.length; i++) {
      if (low[i] < seen[i]) seen[i] = low[i];
      if (least[i] < seen[i] - mostHidden) seesAll = false;
    }
    return seesAll;
  }
}
