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

export class PeakFinder {
  /** For each feature: the least that it can be in the stretch. */
  private readonly least: Float64Array;
  /** And how near it would have to come to be news. */
  private readonly toBeat: Float64Array;
  /** The ends of the parts of the stretch that are still to be searched, the nearest last. */
  private readonly ends: number[] = [];

  constructor(features: number) {
    this.least = new Float64Array(features);
    this.toBeat = new Float64Array(features);
  }

  /**
   * A place between the ends of some ascending nodes at which a feature hides from them all, if
   * there is one. The start of a piece sees nothing: a pulse such as t·exp(−kt) is zero there.
   */
  find(distances: Distances, nodes: readonly number[], beginsPiece: boolean): number | undefined {
    const { least, toBeat } = this;
    const from = nodes[0];
    const to = nodes[nodes.length - 1];
    const whole = distances(from, to);
    if (areFlat(whole)) return undefined;
    least.set(whole.low);
    toBeat.fill(farthest - mostHidden);

    // Most features only rise or fall, so the ends come first.
    this.#seeAtNode(distances(to, to));
    for (let n = beginsPiece ? 1 : 0; n < nodes.length - 1 && this.#mayHide(least); n++)
      this.#seeAtNode(distances(nodes[n], nodes[n]));
    return this.#mayHide(least) ? this.#search(distances, from, to) : undefined;
  }

  /** Bisects from the left, and gives about the top of the highest peak that it meets. */
  #search(distances: Distances, from: number, to: number): number | undefined {
    const { ends } = this;
    let reached = from;
    let peak: number | undefined;
    ends.length = 0;
    ends.push(to);
    for (let bisections = 0; ends.length > 0 && bisections < mostBisections;) {
      const end = ends[ends.length - 1];
      const middle = (reached + end) / 2;
      const mayHide =
        middle !== reached && middle !== end && this.#mayHide(distances(reached, end).low);
      if (mayHide) {
        if (this.#seeBetween(distances(middle, middle))) peak = middle;
        ends.push(middle);
        bisections++;
      } else {
        reached = end;
        ends.pop();
      }
    }
    return peak;
  }

  #mayHide(least: ArrayLike<number>): boolean {
    const { toBeat } = this;
    for (let i = 0; i < toBeat.length; i++) if (least[i] < toBeat[i]) return true;
    return false;
  }

  #seeAtNode({ low }: Ranges): void {
    const { toBeat } = this;
    for (let i = 0; i < toBeat.length; i++)
      if (low[i] - mostHidden < toBeat[i]) toBeat[i] = low[i] - mostHidden;
  }

  /** True if a distance is news. The search then goes on for a place that is nearer still. */
  #seeBetween({ low }: Ranges): boolean {
    const { toBeat } = this;
    let isNews = false;
    for (let i = 0; i < toBeat.length; i++) {
      if (!(low[i] < toBeat[i])) continue;
      toBeat[i] = low[i] - mostHidden / 2;
      isNews = true;
    }
    return isNews;
  }
}
