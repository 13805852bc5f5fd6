// A condition on states is locked: the equations read its value from a mode, which the controller
// holds for a whole piece. So they are smooth within a step, and the place at which the condition
// would change can be found on that step's polynomial.
import { Level, type Graph, type Node } from "../expressions/graph.js";
import { isComparison } from "../expressions/operations.js";

/**
 * The modes follow the model's parameters: first these, then one for each root (see guarded-equations.ts),
 * and then those of each condition in turn.
 */
export const MODE = {
  /** 1 or −1, as time runs. */
  direction: 0,
  /** 1 while the conditions are evaluated as they are written. */
  unlocked: 1,
  end: 2,
} as const;

/**
 * A condition counts as `level + slope · gap`. Its slope is zero unless the member slides along it:
 * the equations then pass from one side's to the other's across a thin layer.
 */
export const CONDITION_MODE = { level: 0, slope: 1, end: 2 } as const;

export type ConditionKind = "less" | "lessEqual" | "floor";

export interface Condition {
  readonly kind: ConditionKind;
  /** The condition as it is written. */
  readonly node: Node;
  /** By how much a comparison holds, or the argument of `floor`. */
  readonly gap: Node;
}

export class Locks {
  /** Inner ones first. */
  readonly conditions: Condition[] = [];
  /** Truth values that lie between 0 and 1 while a member slides. */
  private readonly weights = new Set<Node>();
  private readonly zero: Node;
  private readonly one: Node;

  constructor(
    private readonly graph: Graph,
    /** The index of the first mode among the parameters. */
    private readonly firstMode: number,
    private readonly roots: number,
  ) {
    this.zero = graph.literal(0);
    this.one = graph.literal(1);
  }

  /** The modes with which time runs forward, and the conditions are evaluated as written. */
  get unlockedModes(): number[] {
    const modes = new Array<number>(this.modeCount).fill(0);
    modes[MODE.direction] = 1;
    modes[MODE.unlocked] = 1;
    return modes;
  }

  private get modeCount(): number {
    return MODE.end + this.roots + this.conditions.length * CONDITION_MODE.end;
  }

  mode(offset: number): Node {
    return this.graph.pieceParameter(this.firstMode + offset);
  }

  /** What stands in for a node whose arguments have been through here. */
  lock(node: Node): Node {
    const { graph, weights } = this;
    const { op, args } = node;
    if (node.level < Level.State) return node;
    if (op === "floor") return this.locked({ kind: op, node, gap: args[0] });
    if (op === "less" || op === "lessEqual") {
      const gap = graph.apply("sub", args[1], args[0]);
      return this.weight(this.locked({ kind: op, node, gap }));
    }
    if (!weights.has(args[0])) return node;
    const isNegation = op === "equal" && args[1] === this.zero;
    if (isNegation) return this.weight(graph.apply("sub", this.one, args[0]));
    return op === "select" ? this.blend(args[0], args[1], args[2]) : node;
  }

  private locked(condition: Condition): Node {
    const { graph } = this;
    const first = this.modeCount;
    this.conditions.push(condition);
    const level = this.mode(first + CONDITION_MODE.level);
    const slope = this.mode(first + CONDITION_MODE.slope);
    const ramp = graph.apply("add", level, graph.apply("mul", slope, condition.gap));
    const held = condition.kind === "floor" ? level : graph.apply("select", slope, ramp, level);
    return graph.apply("select", this.mode(MODE.unlocked), condition.node, held);
  }

  /** A side with no weight is not read, since it may be NaN. */
  private blend(weight: Node, ifTrue: Node, ifFalse: Node): Node {
    const { graph } = this;
    const change = graph.apply("mul", weight, graph.apply("sub", ifTrue, ifFalse));
    const mixed = graph.apply("select", weight, graph.apply("add", ifFalse, change), ifFalse);
    const blend = graph.apply("select", graph.apply("equal", weight, this.one), ifTrue, mixed);
    return this.isTruth(ifTrue) && this.isTruth(ifFalse) ? this.weight(blend) : blend;
  }

  private isTruth(node: Node): boolean {
    if (node === this.zero || node === this.one) return true;
    return this.weights.has(node) || isComparison(node.op);
  }

  private weight(node: Node): Node {
    this.weights.add(node);
    return node;
  }
}
