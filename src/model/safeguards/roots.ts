// Roots and fractional powers of expressions in the states, whose bases may run out.
import { Level, type Graph, type Node } from "../expressions/graph.js";

export function hasDomain({ op, args: [base, exponent] }: Node): boolean {
  if (op !== "sqrt" && op !== "pow") return false;
  const isWholePower = exponent?.op === "literal" && Number.isInteger(exponent.value);
  return base.level === Level.State && !isWholePower;
}

/**
 * A state that runs out overshoots zero by a little, within its tolerance. Its root is then taken
 * as that of zero. The controller sees to it that the base goes no further.
 */
export function withBaseClamped(graph: Graph, { op, args: [base, exponent] }: Node): Node {
  const clamped = graph.apply("max", base, graph.literal(0));
  if (op === "sqrt") return graph.apply(op, clamped);
  const followsTime = exponent.level === Level.Clock || exponent.level === Level.Time;
  if (followsTime) return graph.apply("pow", clamped, exponent);
  const isWhole = graph.apply("equal", graph.apply("floor", exponent), exponent);
  return graph.apply("pow", graph.apply("select", isWhole, base, clamped), exponent);
}

/**
 * A power below 1 has an infinite slope at zero, on which the sweeps overshoot for ever. So below a
 * `floor`, which the controller puts within the base's tolerance, it becomes a straight line.
 */
export function withFloor(graph: Graph, root: Node, floor: Node): Node {
  const apply = graph.apply.bind(graph);
  const [base, exponent = graph.literal(1 / 2)] = root.args;
  const curved = withBaseClamped(graph, root);
  if (exponent.level > Level.Piece) return curved;
  const zero = graph.literal(0);
  const one = graph.literal(1);
  const isSteep = apply("mul", apply("less", zero, exponent), apply("less", exponent, one));
  const clamped = apply("max", base, zero);
  const slope = apply("select", floor, apply("pow", floor, apply("sub", exponent, one)), zero);
  const straight = apply("mul", slope, clamped);
  return apply(
    "select",
    isSteep,
    apply("select", apply("less", clamped, floor), straight, curved),
    curved,
  );
}
