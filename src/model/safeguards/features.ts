// Smooth features that can be narrow enough to fall between the nodes of a step: bells, sigmoids
// and resonances. Each has a distance, which falls by 1 wherever the feature grows e-fold.
import { Level, type Graph, type Node } from "../expressions/graph.js";
import { factorsOf, highestPowerIn } from "../expressions/products.js";

/** From this exponent on, a power of something that turns, such as a sine, is a train of pulses. */
const HIGH_POWER = 8;

export function varies({ level }: Node): boolean {
  return level > Level.Piece;
}

function isSteep(term: Node): boolean {
  const { above, below } = factorsOf(term);
  const isSteepFactor = (factor: Node): boolean =>
    varies(factor) && (factor.op === "exp" || factor.op === "pow");
  return [...above, ...below].some(isSteepFactor) || highestPowerIn(term).exponent > 1;
}

/** A power of a state or of time only rises or falls with that, and so can hide no peak. */
function canTurn(base: Node): boolean {
  return factorsOf(base).above.some((factor) => varies(factor) && factor.args.length > 0);
}

function logOfSize(graph: Graph, node: Node): Node {
  return graph.apply("log", graph.apply("abs", node));
}

function distanceOfPower(graph: Graph, base: Node, exponent: Node): Node | undefined {
  const isLow = exponent.op === "literal" && Math.abs(exponent.value) < HIGH_POWER;
  if (isLow || !(canTurn(base) || varies(exponent))) return undefined;
  return graph.apply("neg", graph.apply("mul", exponent, logOfSize(graph, base)));
}

/** The distance of the feature that an operation makes, if it makes one. */
export function distanceOf(graph: Graph, node: Node): Node | undefined {
  const [a, b] = node.args;
  switch (node.op) {
    case "exp":
      return graph.apply("neg", a);
    case "tanh":
      return graph.apply("mul", graph.literal(2), graph.apply("abs", a));
    case "atan":
      return graph.apply("log", graph.apply("add", graph.literal(1), graph.apply("mul", a, a)));
    case "pow":
      return distanceOfPower(graph, a, b);
    case "mul": {
      // A whole power has become a product, with a square at the top or next to it.
      if (a !== b) return undefined;
      const { base, exponent } = highestPowerIn(node);
      return distanceOfPower(graph, base, graph.literal(exponent));
    }
    default:
      return undefined;
  }
}

/** A divisor such as 1 + exp(u) or w² + x² turns from one term to the other where they are equal. */
export function distanceOfDivisor(graph: Graph, divisor: Node): Node | undefined {
  if (divisor.op !== "add") return undefined;
  const [constant, term] = [...divisor.args].sort((one, other) => one.level - other.level);
  if (varies(constant) || !isSteep(term)) return undefined;
  return graph.apply("abs", logOfSize(graph, graph.apply("div", term, constant)));
}
