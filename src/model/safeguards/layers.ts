// Where the equations drive a member back to a border from both sides, it slides along it. Across a
// layer that is as thin as the tolerance, the derivatives then pass from those below the border to
// those above it, and the member settles at the mixture that keeps it there. That is Filippov's
// solution. All the comparisons that share a border share its layer.
import { rateOf } from "../expressions/derivative.js";
import { isLiteral, schedule, type Graph, type Node } from "../expressions/graph.js";
import { isComparison } from "../expressions/operations.js";
import { rewrite } from "../expressions/rewrite.js";
import { gapOf, isCondition, type Condition } from "./locks.js";
import type { ModeList } from "./modes.js";
import { proportionOf } from "./proportion.js";

export interface Layer {
  /** The comparison whose gap measures the way across. It holds above the border. */
  readonly leader: Condition;
  /** Each comparison on the border, with its gap as a multiple of the leader's. */
  readonly ratios: Map<Condition, number>;
  /**
   * The weight of the upper side is `offset + slope · gap`. The slope is 0 unless the member
   * slides.
   */
  readonly offset: number;
  readonly slope: Node;
  /** The slope in the last accepted step, which outputs read. */
  readonly lastSlope: Node;
}

/** Each layer takes a pass over the equations. Past so many nodes in all, borders get none. */
const MOST_VISITS = 2_000_000;
/** With more layers than this, only comparisons of the very same two sides share one. */
const MOST_COMPARED = 64;

/** One comparison's gap as a multiple of another's, if they have the same border. */
function ratioOfGaps(
  graph: Graph,
  one: Node,
  other: Node,
  isThorough: boolean,
): number | undefined {
  const [a, b] = one.args;
  if (a === other.args[0] && b === other.args[1]) return 1;
  if (a === other.args[1] && b === other.args[0]) return -1;
  const proportion = isThorough && proportionOf(graph, gapOf(graph, one), gapOf(graph, other));
  if (!proportion || proportion.holds || proportion.ratio.op !== "literal") return undefined;
  return proportion.ratio.value || undefined;
}

/** The layer lies astride the border, but above zero for a state that may have to stay there. */
function offsetFor({ args: [a, b] }: Node): number {
  if (isLiteral(a, 0) && b.op === "state") return 0;
  return isLiteral(b, 0) && a.op === "state" ? 1 : 1 / 2;
}

export function layersOf(
  graph: Graph,
  rhs: readonly Node[],
  conditions: readonly Condition[],
  modes: ModeList,
): Layer[] {
  const layers: Layer[] = [];
  const most = conditions.length > 0 ? MOST_VISITS / schedule(rhs).length : 0;
  for (const condition of conditions.filter(({ kind }) => isComparison(kind))) {
    const isThorough = layers.length <= MOST_COMPARED;
    const ratioTo = ({ leader }: Layer): number | undefined =>
      ratioOfGaps(graph, condition.written, leader.written, isThorough);
    const shared = layers.find(ratioTo);
    if (shared) shared.ratios.set(condition, ratioTo(shared) as number);
    if (shared || layers.length >= most) continue;
    layers.push({
      leader: condition,
      ratios: new Map([[condition, 1]]),
      offset: offsetFor(condition.written),
      slope: modes.add(),
      lastSlope: modes.add(),
    });
  }
  return layers;
}

function weightOf(graph: Graph, offset: number, slope: Node, comparison: Node): Node {
  return graph.apply(
    "add",
    graph.literal(offset),
    graph.apply("mul", slope, gapOf(graph, comparison)),
  );
}

/**
 * The derivatives, mixed across each layer. While a member slides, its modes are the lower side's.
 */
export function withLayers(
  graph: Graph,
  rhs: readonly Node[],
  conditions: readonly Condition[],
  layers: readonly Layer[],
): Node[] {
  const byLock = new Map(conditions.map((condition) => [condition.locked, condition]));
  const mixed = [...rhs];
  for (const { leader, ratios, offset, slope } of layers) {
    const upper = rewrite(graph, rhs, (node, original) => {
      const condition = byLock.get(original);
      const ratio = condition && ratios.get(condition);
      if (ratio) return graph.literal(Number(ratio > 0));
      // A condition that reads one of those has no mode for that side, and is evaluated there.
      return condition && node !== original ? node.args[1] : node;
    });
    const weight = weightOf(graph, offset, slope, leader.live);
    for (const [row, lower] of rhs.entries()) {
      if (upper[row] === lower) continue;
      const change = graph.apply("mul", weight, graph.apply("sub", upper[row], lower));
      mixed[row] = graph.apply("select", slope, graph.apply("add", mixed[row], change), mixed[row]);
    }
  }
  return mixed;
}

/**
 * The speeds with which the lower side and the upper one would take a sliding member away from the
 * border. Both are negative while they hold it there. Both are zero where they cannot tell: if it
 * does not slide, or if the condition acts on the gap only through other states.
 */
export function escapesOf(
  graph: Graph,
  mixed: readonly Node[],
  { leader, offset, slope }: Layer,
  direction: Node,
): Node[] {
  const zero = graph.literal(0);
  const weight = weightOf(graph, offset, slope, leader.live);
  const rate = graph.apply("mul", direction, rateOf(graph, gapOf(graph, leader.live), mixed));
  const [lower, upper] = [0, 1].flatMap((side) =>
    rewrite(graph, [rate], (node, original) => (original === weight ? graph.literal(side) : node)),
  );
  const canTell = graph.apply("select", slope, graph.apply("less", upper, lower), zero);
  return [graph.apply("neg", lower), upper].map((speed) =>
    graph.apply("select", canTell, speed, zero),
  );
}

/** An output that, while its member slides, is the same mixture of its values on the two sides. */
export function outputWithLayers(graph: Graph, output: Node, layers: readonly Layer[]): Node {
  let mixed = output;
  for (const { leader, offset, lastSlope } of layers) {
    const onSide = (side: number): Node =>
      rewrite(graph, [mixed], (node) => {
        const isComparison = isCondition(node) && node.op !== "floor";
        const ratio = isComparison && ratioOfGaps(graph, node, leader.written, true);
        return ratio ? graph.literal(Number(side * ratio > 0)) : node;
      })[0];
    const lower = onSide(-1);
    if (lower === mixed) continue;
    const weight = weightOf(graph, offset, lastSlope, leader.written);
    const share = graph.apply(
      "min",
      graph.apply("max", weight, graph.literal(0)),
      graph.literal(1),
    );
    const change = graph.apply("mul", share, graph.apply("sub", onSide(1), lower));
    mixed = graph.apply("select", lastSlope, graph.apply("add", lower, change), mixed);
  }
  return mixed;
}
