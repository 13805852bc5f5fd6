// Whether one expression is a multiple of another, as 0.1*V + 4 is of V + 40.
import { Level, schedule, type Graph, type Node } from "../expressions/graph.js";
import { evaluatorOf, programFor } from "../expressions/program.js";
import { rewrite } from "../expressions/rewrite.js";
import { irregularFractions } from "./irregular.js";

/** The first expression is `ratio` times the second. */
export interface Proportion {
  readonly ratio: Node;
  /** If that rests on the parameters' values: the condition, on them alone, under which it is. */
  readonly holds?: Node;
}

/** slope · x + offset, with neither depending on x. */
interface Line {
  readonly slope: Node;
  readonly offset: Node;
}

/** Typed coefficients, such as 0.1 and 4, agree to a few roundings. */
const AGREEMENT = 1e-14;
/** Longer expressions than this are not looked into. */
const MOST_NODES = 64;
const ARITHMETIC = new Set<string>(["add", "sub", "neg", "mul", "div"]);

const isOpaque = ({ op }: Node): boolean => !ARITHMETIC.has(op);

/** The node as a line in x, if it is one. `nodes` are all that it is computed from. */
function lineIn(graph: Graph, nodes: readonly Node[], x: Node): Line | undefined {
  const zero = graph.literal(0);
  const slopes = new Map<Node, Node>([[x, graph.literal(1)]]);
  for (const node of nodes) {
    const { op, args } = node;
    if (isOpaque(node) || !args.some((arg) => slopes.has(arg))) continue;
    const [first = zero, second = zero] = args.map((arg) => slopes.get(arg));
    if (op === "neg") slopes.set(node, graph.apply(op, first));
    else if (op === "add" || op === "sub") slopes.set(node, graph.apply(op, first, second));
    else if (second === zero) slopes.set(node, graph.apply(op as "mul" | "div", first, args[1]));
    else if (first === zero && op === "mul") slopes.set(node, graph.apply(op, args[0], second));
    else return undefined;
  }
  const whole = nodes[nodes.length - 1];
  const slope = slopes.get(whole);
  const withoutX = (node: Node): Node => {
    const isZeroProduct = node.op === "mul" && node.args.includes(zero);
    const isZeroQuotient = node.op === "div" && node.args[0] === zero;
    return node === x || isZeroProduct || isZeroQuotient ? zero : node;
  };
  return slope && { slope, offset: rewrite(graph, [whole], withoutX)[0] };
}

/** Whether two values agree to within rounding, as a node. */
function agreement(graph: Graph, a: Node, b: Node): Node {
  const allowed = graph.apply("mul", graph.literal(AGREEMENT), graph.apply("abs", a));
  return graph.apply("lessEqual", graph.apply("abs", graph.apply("sub", a, b)), allowed);
}

/** Whether a condition holds at a few arbitrary values of all its inputs, and so everywhere. */
function isIdentity(condition: Node): boolean {
  const program = programFor([condition]);
  const next = irregularFractions();
  const out = new Float64Array(1);
  return [1, 2, 3].every(() => {
    const inputs: Record<string, number[]> = { state: [], parameter: [] };
    for (const { op, value } of program) if (op in inputs) inputs[op][value] = 1 + next();
    evaluatorOf(program)(1 + next(), inputs.state, inputs.parameter, out);
    return out[0] === 1;
  });
}

export function proportionOf(graph: Graph, a: Node, b: Node): Proportion | undefined {
  if (a === b) return { ratio: graph.literal(1) };
  const [inA, inB] = [a, b].map((node) => schedule([node], isOpaque));
  if (Math.max(inA.length, inB.length) > MOST_NODES) return undefined;
  const shared = inA.filter(
    (node) => isOpaque(node) && node.op !== "literal" && inB.includes(node),
  );
  for (const x of shared.sort((one, other) => other.level - one.level)) {
    const first = lineIn(graph, inA, x);
    const second = lineIn(graph, inB, x);
    if (!first || !second) continue;
    const ratio = graph.apply("div", first.slope, second.slope);
    const holds = agreement(graph, first.offset, graph.apply("mul", ratio, second.offset));
    // A ratio that may itself be infinite would only move the singularity.
    const isSafe = second.slope.level <= Level.Member && second.slope.level <= x.level;
    if (isSafe && isIdentity(holds)) return { ratio };
    if (isSafe && holds.level === Level.Member && x.level > Level.Member) return { ratio, holds };
  }
  return undefined;
}
