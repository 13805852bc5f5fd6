// The equations as the back ends get them, and the places in them that a step must not pass unseen.
import { Level, schedule, type Graph, type Node } from "../expressions/graph.js";
import { Ranges, computationsOf } from "../expressions/interval.js";
import { programFor } from "../expressions/program.js";
import { rewrite } from "../expressions/rewrite.js";
import { Locks, MODE, type Condition } from "./locks.js";
import { withoutSingularities } from "./removable.js";

export interface GuardedEquations {
  /** With no removable singularity, no root of a negative number, and the conditions unlocked. */
  readonly unlocked: readonly Node[];
  /** The same with the conditions locked, and the declared states held at zero: what is solved. */
  readonly rhs: readonly Node[];
  /** With the conditions locked, but NaN where an argument has left its domain. */
  readonly strict: readonly Node[];
  readonly conditions: readonly Condition[];
  /** Each operation of `rhs` that varies and that the user wrote, and the node that it came from. */
  readonly operations: ReadonlyMap<Node, Node>;
  /** The roots and powers among those whose base is held at zero or above, with that base. */
  readonly clamped: ReadonlyMap<Node, Node>;
  readonly bounds: Bounds;
  /** The index of the first mode among the parameters, and the values with which they start. */
  readonly firstMode: number;
  readonly modes: readonly number[];
}

/** The ranges that nodes keep to, whatever the states, the parameters and the time. */
export class Bounds {
  private readonly positions = new Map<Node, number>();
  private ranges: Ranges | undefined;

  constructor(private readonly roots: readonly Node[]) {}

  of(node: Node): readonly [low: number, high: number] {
    this.ranges ??= this.workOut();
    const at = this.positions.get(node);
    return at === undefined ? [-Infinity, Infinity] : [this.ranges.low[at], this.ranges.high[at]];
  }

  private workOut(): Ranges {
    const nodes = schedule([...new Set(this.roots)]);
    const ranges = new Ranges(nodes.length);
    for (const [at, node] of nodes.entries()) {
      this.positions.set(node, at);
      if (node.op === "literal") ranges.set(at, node.value, node.value);
      else ranges.set(at, -Infinity, Infinity);
    }
    for (const { op, at, a, b, c } of computationsOf(programFor(this.roots)))
      ranges.apply(op, at, a, b, c);
    return ranges;
  }
}

function hasDomain({ op, args: [base, exponent] }: Node): boolean {
  if (op !== "sqrt" && op !== "pow") return false;
  const isWholePower = exponent?.op === "literal" && Number.isInteger(exponent.value);
  return base.level === Level.State && !isWholePower;
}

/**
 * A state that runs out overshoots zero by a little, within its tolerance. Its root is then taken as
 * that of zero. The controller sees to it that the base goes no further.
 */
function withBaseClamped(graph: Graph, { op, args: [base, exponent] }: Node): Node {
  const clamped = graph.apply("max", base, graph.literal(0));
  if (op === "sqrt") return graph.apply(op, clamped);
  if (exponent.level > Level.Piece) return graph.apply("pow", clamped, exponent);
  const isWhole = graph.apply("equal", graph.apply("floor", exponent), exponent);
  return graph.apply("pow", graph.apply("select", isWhole, base, clamped), exponent);
}

/** A derivative that is zero where it would take its state below zero. */
function heldAtZero(graph: Graph, derivative: Node, state: number, direction: Node): Node {
  const zero = graph.literal(0);
  const falls = graph.apply("less", graph.apply("mul", direction, derivative), zero);
  const atZero = graph.apply("select", falls, zero, derivative);
  const isAtZero = graph.apply("lessEqual", graph.state(state), zero);
  return graph.apply("select", isAtZero, atZero, derivative);
}

/** `declared` are the states that the model says cannot be negative. */
export function guardEquations(
  graph: Graph,
  written: readonly Node[],
  parameterCount: number,
  declared: ReadonlySet<number>,
): GuardedEquations {
  const seams = new Set<Node>();
  const stable = withoutSingularities(graph, written, seams);
  const bounds = new Bounds(stable);
  const needsClamp = (original: Node): boolean =>
    hasDomain(original) && !(bounds.of(original.args[0])[0] >= 0);

  const locks = new Locks(graph, parameterCount);
  const operations = new Map<Node, Node>();
  const clamped = new Map<Node, Node>();
  const locked = rewrite(graph, stable, (node, original) => {
    if (seams.has(original) || node.level <= Level.Piece) return node;
    operations.set(node, original);
    if (!needsClamp(original)) return locks.lock(node);
    clamped.set(node, node.args[0]);
    return withBaseClamped(graph, node);
  });
  const { conditions } = locks;
  const found = { conditions, operations, clamped, bounds, firstMode: parameterCount };
  if (conditions.length + clamped.size + declared.size === 0)
    return { ...found, unlocked: stable, rhs: stable, strict: stable, modes: [] };

  const strictLocks = new Locks(graph, parameterCount);
  const direction = locks.mode(MODE.direction);
  return {
    ...found,
    modes: locks.unlockedModes,
    unlocked: rewrite(graph, stable, (node, original) =>
      needsClamp(original) ? withBaseClamped(graph, node) : node,
    ),
    rhs: locked.map((f, i) => (declared.has(i) ? heldAtZero(graph, f, i, direction) : f)),
    strict: rewrite(graph, stable, (node, original) =>
      seams.has(original) ? node : strictLocks.lock(node),
    ),
  };
}
