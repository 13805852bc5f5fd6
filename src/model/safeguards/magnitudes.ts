// How fast each state could change, roughly: the sizes of its derivative's terms added up, with
// every condition, gate and pulse open. It shows the scale of a state before that has moved.
import { Level, schedule, type Graph, type Node } from "../expressions/graph.js";
import { isComparison } from "../expressions/operations.js";
import { factorsOf, highestPowerIn } from "../expressions/products.js";
import { varies } from "./features.js";

/** Whether the exponential of this is a bell, such as exp(−x²), whose top is 1. */
function isBellShaped(exponent: Node): boolean {
  const isTurning = (factor: Node): boolean => varies(factor) && factor.op === "abs";
  return highestPowerIn(exponent).exponent > 1 || factorsOf(exponent).above.some(isTurning);
}

/** The least of a divisor: c for the c + exp(u) of a gate, and else its value. */
function openDivisor(divisor: Node): Node {
  if (divisor.op !== "add") return divisor;
  const [constant, term] = [...divisor.args].sort((one, other) => one.level - other.level);
  const isGate = !varies(constant) && factorsOf(term).above.some(({ op }) => op === "exp");
  return isGate ? constant : divisor;
}

export function magnitudesOf(graph: Graph, rhs: readonly Node[]): Node[] {
  const one = graph.literal(1);
  const sizes = new Map<Node, Node>();
  const asItIs = (node: Node): Node => graph.apply("abs", node);
  const sizeOf = (node: Node): Node => sizes.get(node) ?? asItIs(node);

  function magnitudeOf(node: Node): Node {
    const { op, args } = node;
    const [a, b, c] = args;
    if (isComparison(op)) return one;
    switch (op) {
      case "add":
      case "sub":
        return graph.apply("add", sizeOf(a), sizeOf(b));
      case "neg":
      case "abs":
        return sizeOf(a);
      case "mul":
      case "min":
      case "max":
      case "sqrt":
        return graph.apply(op, ...args.map(sizeOf));
      case "div":
        return graph.apply("div", sizeOf(a), asItIs(openDivisor(b)));
      case "pow":
        return graph.apply("pow", sizeOf(a), b);
      case "select":
        return a.level <= Level.Member
          ? graph.apply("select", a, sizeOf(b), sizeOf(c))
          : largerNumber(sizeOf(b), sizeOf(c));
      case "cos":
        return one;
      case "sin":
      case "tanh":
      case "atan":
        return node.level === Level.State ? graph.apply("min", one, sizeOf(a)) : one;
      case "exp":
        return isBellShaped(a) ? one : node;
      default:
        return asItIs(node);
    }
  }

  /** The branch that a condition guards against may be NaN or infinite. */
  function largerNumber(a: Node, b: Node): Node {
    const zero = graph.literal(0);
    const [first, second] = [a, b].map((size) =>
      graph.apply("select", graph.apply("less", size, graph.literal(Infinity)), size, zero),
    );
    return graph.apply("max", first, second);
  }

  const isFixed = (node: Node): boolean => node.level <= Level.Member;
  for (const node of schedule(rhs, isFixed)) if (!isFixed(node)) sizes.set(node, magnitudeOf(node));
  return rhs.map(sizeOf);
}
