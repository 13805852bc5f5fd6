// How fast each state could change, roughly: the sizes of its derivative's terms, added up. It
// shows the scale of a state before that has moved. Too small a size costs a few steps, and too
// large a one costs digits, so every doubt is settled downward.
import { Level, schedule, type Graph, type Node } from "../expressions/graph.js";
import { isComparison } from "../expressions/operations.js";
import { factorsOf, highestPowerIn, isSum } from "../expressions/products.js";
import type { Table } from "../expressions/table.js";
import { DEFAULT_ATOL } from "../../tuning/accuracy.js";
import { varies } from "./features.js";

/** Whether the exponential of this may well come to 1, as exp(−x²) and exp(−k(x − a)) do. */
function canVanish(exponent: Node): boolean {
  const hasZero = (factor: Node): boolean =>
    varies(factor) && (factor.op === "abs" || isSum(factor));
  return highestPowerIn(exponent).exponent > 1 || factorsOf(exponent).above.some(hasZero);
}

function steadiestTermOf({ args: [a, b] }: Node): Node {
  return a.level <= b.level ? a : b;
}

/** Whether a divisor is c + exp(u), which shuts or opens as u goes. */
function isGate(divisor: Node): boolean {
  if (divisor.op !== "add" || varies(steadiestTermOf(divisor))) return false;
  return divisor.args.some((term) => factorsOf(term).above.some(({ op }) => op === "exp"));
}

function shareBehind(condition: Node): number {
  const { shareWhenShut, shareWhenShutByState } = DEFAULT_ATOL;
  return condition.level === Level.State ? shareWhenShutByState : shareWhenShut;
}

/** Roughly the highest power in which states or time stand in a node, given its arguments'. */
function degreeOf({ op, args: [a, b, c] }: Node, ofArgument: (node: Node) => number): number {
  switch (op) {
    case "mul":
      return a === b ? 2 * ofArgument(a) : Math.max(ofArgument(a), ofArgument(b));
    case "add":
    case "sub":
    case "min":
    case "max":
      return Math.max(ofArgument(a), ofArgument(b));
    case "neg":
    case "abs":
    case "div":
      return ofArgument(a);
    case "pow":
      return ofArgument(a) * (b.op === "literal" ? b.value : 1);
    case "select":
      return Math.max(ofArgument(b), ofArgument(c));
    default:
      return Number(op === "state" || op === "time");
  }
}

export function magnitudesOf(graph: Graph, rhs: readonly Node[]): Node[] {
  const one = graph.literal(1);
  const sizes = new Map<Node, Node>();
  const degrees = new Map<Node, number>();
  const knownDegree = (node: Node): number => degrees.get(node) ?? 0;
  const asItIs = (node: Node): Node => graph.apply("abs", node);
  const sizeOf = (node: Node): Node => sizes.get(node) ?? asItIs(node);

  const atMostOne = (size: Node): Node => graph.apply("min", one, size);
  const quotient = (a: Node, b: Node): Node => graph.apply("div", sizeOf(a), asItIs(b));

  /** What is shut at the point in hand may yet open, if only for a moment. */
  const orAjar = (asItStands: Node, open: Node, share: number = DEFAULT_ATOL.shareWhenShut): Node =>
    graph.apply("max", asItStands, graph.apply("mul", graph.literal(share), open));

  function magnitudeOf(node: Node): Node {
    const { op, args } = node;
    const [a, b, c] = args;
    if (isComparison(op)) return orAjar(node, one, shareBehind(node));
    switch (op) {
      case "add":
      case "sub":
        return graph.apply("add", sizeOf(a), sizeOf(b));
      case "neg":
      case "abs":
        return sizeOf(a);
      case "mul": {
        const product = graph.apply("mul", sizeOf(a), sizeOf(b));
        // A power would magnify by how much the size of a difference exceeds its value.
        return a === b && a.args.length > 0 ? orAjar(asItIs(node), product) : product;
      }
      case "min":
      case "max":
      case "sqrt":
        return graph.apply(op, ...args.map(sizeOf));
      case "div":
        return isGate(b) ? orAjar(quotient(a, b), quotient(a, steadiestTermOf(b))) : quotient(a, b);
      case "pow":
        return orAjar(asItIs(node), graph.apply("pow", sizeOf(a), b));
      case "select":
        return ofBranches(a, sizeOf(b), sizeOf(c), knownDegree(node));
      case "cos":
        return one;
      case "table": {
        const { least, greatest } = node.table as Table;
        return orAjar(asItIs(node), graph.literal(Math.max(-least, greatest)));
      }
      case "sin":
      case "tanh":
      case "atan":
        return node.level === Level.State ? atMostOne(sizeOf(a)) : one;
      case "exp":
        // Where it is large, it is mostly so only until a state has answered it, as in a diode.
        return canVanish(a) ? orAjar(atMostOne(node), one) : atMostOne(node);
      default:
        return asItIs(node);
    }
  }

  function ofBranches(condition: Node, ifTrue: Node, ifFalse: Node, degree: number): Node {
    const taken = graph.apply("select", condition, ifTrue, ifFalse);
    if (condition.level <= Level.Member) return taken;
    // The other may be enormous or NaN out here, which is what the condition guards against. So it
    // counts only where nothing else would.
    const other = graph.apply("select", condition, ifFalse, ifTrue);
    const isFinite = graph.apply("less", other, graph.literal(Infinity));
    const open = graph.apply("select", isFinite, other, graph.literal(0));
    const ofPowers = degree > 1 ? DEFAULT_ATOL.narrowestWindow ** degree : 1;
    const share = Math.min(shareBehind(condition), ofPowers);
    return graph.apply("select", taken, taken, orAjar(taken, open, share));
  }

  const isFixed = (node: Node): boolean => node.level <= Level.Member;
  for (const node of schedule(rhs, isFixed)) {
    if (isFixed(node)) continue;
    degrees.set(node, degreeOf(node, knownDegree));
    sizes.set(node, magnitudeOf(node));
  }
  return rhs.map(sizeOf);
}
