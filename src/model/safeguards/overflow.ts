// Forms in which a part, or its derivative, overflows though the whole does not. A sharp sigmoid
// such as 1/(1 + exp(x/w)) does so on one side, where its value is merely zero, and its derivative
// is then NaN. So a large exponential is divided out, above and below the line.
import { Level, type Graph, type Node } from "../expressions/graph.js";
import { factorsOf, productOf, termsOf } from "../expressions/products.js";
import { rewrite } from "../expressions/rewrite.js";
import { varies } from "./features.js";

/** Up to this exponent the quotient is computed as it is written. Its square still fits in f32. */
const LARGEST_EXPONENT = 30;

/** The exponential of this is 0 in every arithmetic. */
const LEAST_EXPONENT = -1000;

const isExponential = (node: Node): boolean => node.op === "exp" && varies(node);

/** The factors times exp(−excess), which goes into their exponential if they have one. */
function scaledDown(graph: Graph, factors: readonly Node[], excess: Node): Node[] {
  const place = factors.findIndex(isExponential);
  const exponent = place < 0 ? graph.literal(0) : factors[place].args[0];
  const others = factors.filter((_, i) => i !== place);
  return [...others, graph.apply("exp", graph.apply("sub", exponent, excess))];
}

/** `done` has the divisors that are scaled already, which an outer quotient meets again. */
function withoutOverflowIn(graph: Graph, quotient: Node, done: Set<Node>): Node {
  const parts = factorsOf(quotient);
  let { above } = parts;
  const below = parts.below.map((divisor) => {
    const terms = termsOf(divisor).map(factorsOf);
    const exponents = terms.flatMap((term) => term.above.find(isExponential)?.args ?? []);
    if (terms.length < 2 || exponents.length === 0 || done.has(divisor)) return divisor;
    const largest = exponents.reduce((a, b) => graph.apply("max", a, b));
    const beyond = graph.apply("sub", largest, graph.literal(LARGEST_EXPONENT));
    const excess = graph.apply("max", beyond, graph.literal(0));
    above = scaledDown(graph, above, excess);
    const scaled = terms
      .map((term) => productOf(graph, { ...term, above: scaledDown(graph, term.above, excess) }))
      .reduce((sum, term) => graph.apply("add", sum, term));
    done.add(scaled);
    return scaled;
  });
  return above === parts.above ? quotient : productOf(graph, { sign: parts.sign, above, below });
}

/** a/exp(u) as a·exp(−u), and a/bᵘ likewise. It cannot overflow, and shows any pulse. */
export function withExponentialsAbove(graph: Graph, roots: readonly Node[]): Node[] {
  return rewrite(graph, roots, (node) => {
    const [dividend, divisor] = node.args;
    if (node.op !== "div" || (divisor.op !== "exp" && divisor.op !== "pow")) return node;
    const exponent = divisor.args[divisor.args.length - 1];
    if (!varies(exponent)) return node;
    const args = [...divisor.args.slice(0, -1), graph.apply("neg", exponent)];
    return graph.apply("mul", dividend, graph.apply(divisor.op, ...args));
  });
}

/** log(K/x) as −log(x/K). The slope of K/x overflows halfway down a trough of x. */
function withStateAbove(graph: Graph, op: "log" | "log10", logarithm: Node): Node {
  const [quotient] = logarithm.args;
  if (quotient.op !== "div" || quotient.args[1].op !== "state") return logarithm;
  const [above, state] = quotient.args;
  return graph.apply("neg", graph.apply(op, graph.apply("div", state, above)));
}

/** exp(−b/x²) is 0 at x = 0, but its slope would be 0 times infinity, there and beside it. */
function withLeastExponent(graph: Graph, exponential: Node): Node {
  const [exponent] = exponential.args;
  const canVanish = ({ level, op }: Node): boolean => level === Level.State && op !== "state";
  if (!factorsOf(exponent).below.some(canVanish)) return exponential;
  return graph.apply("exp", graph.apply("max", exponent, graph.literal(LEAST_EXPONENT)));
}

export function withoutOverflow(graph: Graph, roots: readonly Node[]): Node[] {
  const done = new Set<Node>();
  return rewrite(graph, roots, (node) => {
    if (node.op === "log" || node.op === "log10") return withStateAbove(graph, node.op, node);
    if (node.op === "exp") return withLeastExponent(graph, node);
    if (node.op !== "div" || !varies(node.args[1])) return node;
    return withoutOverflowIn(graph, node, done);
  });
}
