// The equations as the back ends get them, and the places in them that a step must not pass unseen.
import { Level, schedule, type Graph, type Node } from "../expressions/graph.js";
import { Ranges, computationsOf } from "../expressions/interval.js";
import { programFor } from "../expressions/program.js";
import { rewrite } from "../expressions/rewrite.js";
import { Locks, MODE, type Condition } from "./locks.js";
import { withoutOverflow } from "./overflow.js";
import { withoutSingularities } from "./removable.js";

export interface GuardedEquations {
  /** With no removable singularity, no root of a negative number, and the conditions unlocked. */
  readonly unlocked: readonly Node[];
  /** The same with the conditions locked. */
  readonly locked: readonly Node[];
  /** What is solved: those, with sigmoids that cannot overflow and the declared states held at zero. */
  readonly rhs: readonly Node[];
  /** With the conditions locked, but NaN where an argument has left its domain. */
  readonly strict: readonly Node[];
  readonly conditions: readonly Condition[];
  /** Each operation of `locked` that varies and that the user wrote, and the node that it came from. */
  readonly operations: ReadonlyMap<Node, Node>;
  /** The roots and powers among those whose base is held at zero or above, in their modes' order. */
  readonly roots: readonly Node[];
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

/**
 * A power below 1 has an infinite slope at zero, on which the sweeps overshoot for ever. So below a
 * `floor`, which the controller puts within the base's tolerance, it becomes a straight line.
 */
function withFloor(graph: Graph, root: Node, floor: Node): Node {
  const [base, exponent = graph.literal(1 / 2)] = root.args;
  const curved = withBaseClamped(graph, root);
  if (exponent.level > Level.Piece) return curved;
  const zero = graph.literal(0);
  const one = graph.literal(1);
  const isSteep = graph.apply(
    "mul",
    graph.apply("less", zero, exponent),
    graph.apply("less", exponent, one),
  );
  const clamped = graph.apply("max", base, zero);
  const slope = graph.apply(
    "select",
    floor,
    graph.apply("pow", floor, graph.apply("sub", exponent, one)),
    zero,
  );
  const nearZero = graph.apply(
    "select",
    graph.apply("less", clamped, floor),
    graph.apply("mul", slope, clamped),
    curved,
  );
  return graph.apply("select", isSteep, nearZero, curved);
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

  const rootCount = schedule(stable).filter(needsClamp).length;
  const locks = new Locks(graph, parameterCount, rootCount);
  const operations = new Map<Node, Node>();
  const roots: Node[] = [];
  const locked = rewrite(graph, stable, (node, original) => {
    if (seams.has(original) || node.level <= Level.Piece) return node;
    operations.set(node, original);
    if (!needsClamp(original)) return locks.lock(node);
    roots.push(node);
    return withFloor(graph, node, locks.mode(MODE.end + roots.length - 1));
  });
  const { conditions } = locks;
  const rhs = withoutOverflow(graph, locked);
  const found = { locked, conditions, operations, roots, bounds, firstMode: parameterCount };
  if (conditions.length + roots.length + declared.size === 0)
    return { ...found, unlocked: stable, rhs, strict: stable, modes: [] };

  const strictLocks = new Locks(graph, parameterCount, rootCount);
  const direction = locks.mode(MODE.direction);
  return {
    ...found,
    modes: locks.unlockedModes,
    unlocked: rewrite(graph, stable, (node, original) =>
      needsClamp(original) ? withBaseClamped(graph, node) : node,
    ),
    rhs: rhs.map((f, i) => (declared.has(i) ? heldAtZero(graph, f, i, direction) : f)),
    strict: rewrite(graph, stable, (node, original) =>
      seams.has(original) ? node : strictLocks.lock(node),
    ),
  };
}
