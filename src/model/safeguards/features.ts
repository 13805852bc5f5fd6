// Smooth features that can be narrow enough to fall between the nodes of a step: bells, sigmoids
// and resonances. Each has a distance, which falls by 1 wherever the feature grows e-fold.
import { Level, type Graph, type Node } from "../expressions/graph.js";
import { factorsOf, highestPowerIn, termsOf } from "../expressions/products.js";

/** From this exponent on, a power of something that turns, such as a sine, is a train of pulses. */
const HIGH_POWER = 8;
/** A divisor with more terms than this is a total of some kind, and no sigmoid. */
const MOST_TERMS = 4;

export function varies({ level }: Node): boolean {
  return level > Level.Piece;
}

function hasFactor(term: Node, op: "exp" | "pow"): boolean {
  const { above, below } = factorsOf(term);
  return [...above, ...below].some((factor) => varies(factor) && factor.op === op);
}

function isSteep(term: Node): boolean {
  const isPower = hasFactor(term, "pow") || highestPowerIn(term).exponent > 1;
  return varies(term) && (isPower || hasFactor(term, "exp"));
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

/**
 * A divisor such as 1 + exp(u) or w² + x² turns from one term to another where they are equal. Two
 * powers that both vary, as in x² + y², make no narrow feature by that.
 */
export function distancesOfDivisor(graph: Graph, divisor: Node): Node[] {
  const terms = termsOf(divisor);
  if (terms.length < 2 || terms.length > MOST_TERMS) return [];
  const turns = terms.flatMap((term, i) => {
    const others = terms.filter((_, j) => j !== i);
    const rest = others.reduce((sum, other) => graph.apply("add", sum, other));
    const isNarrow = varies(rest) ? hasFactor(term, "exp") : isSteep(term);
    return isNarrow ? [graph.apply("abs", logOfSize(graph, graph.apply("div", term, rest)))] : [];
  });
  return terms.length === 2 ? turns.slice(0, 1) : turns;
}
