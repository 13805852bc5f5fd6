// A condition on states is locked: the equations read its value from a mode, which the controller
// holds for a whole piece. So they are smooth within a step, and the place at which the condition
// would change can be found on that step's polynomial.
import { Level, type Graph, type Node } from "../expressions/graph.js";
import { rewrite } from "../expressions/rewrite.js";
import type { ModeList } from "./modes.js";

export type ConditionKind = "less" | "lessEqual" | "floor" | "segment";

export interface Condition {
  readonly kind: ConditionKind;
  /** As it is written, and on arguments whose own conditions are locked. */
  readonly written: Node;
  readonly live: Node;
  /** The mode, and what the equations read in the condition's place. */
  readonly mode: Node;
  readonly locked: Node;
}

export function isCondition({ op, level }: Node): boolean {
  return level === Level.State && (op === "less" || op === "lessEqual" || op === "floor");
}

/** By how much a comparison holds, or the argument of `floor` or of a table. */
export function gapOf(graph: Graph, { op, args: [a, b] }: Node): Node {
  return op === "floor" || op === "segment" ? a : graph.apply("sub", b, a);
}

export class Locks {
  /** By their written form, inner ones first. */
  readonly conditions = new Map<Node, Condition>();
  /** The written nodes that depend on states only through conditions. Theirs need no lock. */
  private readonly steady = new Set<Node>();

  constructor(
    private readonly graph: Graph,
    private readonly modes: ModeList,
  ) {}

  /**
   * What stands in for a written node. `live` is that node on arguments that have been through
   * here.
   */
  lock(live: Node, written: Node): Node {
    const { graph, steady } = this;
    if (written.level < Level.State) return live;
    const isSteady = (arg: Node): boolean =>
      arg.level <= Level.Piece || steady.has(arg) || this.conditions.has(arg);
    if (written.args.length > 0 && written.args.every(isSteady)) steady.add(written);
    if (!isCondition(live) || steady.has(written)) return live;

    const mode = this.conditions.get(written)?.mode ?? this.modes.add();
    const locked = graph.apply("select", this.modes.named("unlocked"), live, mode);
    const kind = written.op as ConditionKind;
    if (!this.conditions.has(written))
      this.conditions.set(written, { kind, written, live, mode, locked });
    return locked;
  }

  /** The same for the segment of a table. No back end can look one up, so it is never unlocked. */
  lockSegment(live: Node, written: Node): Node {
    if (live.level < Level.State) return live;
    const mode = this.conditions.get(written)?.mode ?? this.modes.add();
    if (!this.conditions.has(written))
      this.conditions.set(written, { kind: "segment", written, live, mode, locked: mode });
    return mode;
  }

  /** Expressions, written or locked, with each condition's mode in its place. */
  pinned(roots: readonly Node[]): Node[] {
    const modes = new Map<Node, Node>();
    for (const { written, locked, mode } of this.conditions.values())
      modes.set(written, mode).set(locked, mode);
    return rewrite(this.graph, roots, (node, original) => modes.get(original) ?? node);
  }
}
