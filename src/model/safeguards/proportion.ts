// Whether one expression is a multiple of another, as 0.1*V + 4 is of V + 40.
import { Level, schedule, type Graph, type Node } from "../expressions/graph.js";
import type { Operation } from "../expressions/operations.js";
import { compileProgram, evaluatorOf, type Input } from "../expressions/program.js";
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

/** a + b, a − b, a · b or a / b, with a zero that is a factor leaving none of the rest. */
function combined(graph: Graph, op: Operation, a: Node, b: Node): Node {
  const zero = graph.literal(0);
  const vanishes = (op === "mul" && b === zero) || ((op === "mul" || op === "div") && a === zero);
  return vanishes ? zero : graph.apply(op, a, b);
}

/**
 * The last of `nodes` as a line in x, if it is one. Any other opaque node counts as a value of its
 * own, even one that is a function of x.
 */
function lineIn(graph: Graph, nodes: readonly Node[], x: Node): Line | undefined {
  const zero = graph.literal(0);
  const lines = new Map<Node, Line>([[x, { slope: graph.literal(1), offset: zero }]]);
  for (const node of nodes) {
    if (isOpaque(node) || !node.args.some((arg) => lines.has(arg))) continue;
    const op = node.op === "neg" ? "sub" : (node.op as Operation);
    const args = node.op === "neg" ? [zero, ...node.args] : node.args;
    const [a, b] = args.map((arg) => lines.get(arg) ?? { slope: zero, offset: arg });
    let slope: Node;
    if (op === "add" || op === "sub") slope = combined(graph, op, a.slope, b.slope);
    else if (!lines.has(args[1])) slope = combined(graph, op, a.slope, b.offset);
    else if (!lines.has(args[0]) && op === "mul") slope = combined(graph, op, a.offset, b.slope);
    else return undefined;
    lines.set(node, { slope, offset: combined(graph, op, a.offset, b.offset) });
  }
  return lines.get(nodes[nodes.length - 1]);
}

/** Whether two values agree to within rounding, as a node. */
function agreement(graph: Graph, a: Node, b: Node): Node {
  const allowed = graph.apply("mul", graph.literal(AGREEMENT), graph.apply("abs", a));
  return graph.apply("lessEqual", graph.apply("abs", graph.apply("sub", a, b)), allowed);
}

/**
 * Whether two expressions are equal whatever their opaque nodes are. Both are rational in those, so
 * a few arbitrary values settle it.
 */
function areIdentical(a: Node, b: Node): boolean {
  const next = irregularFractions();
  const out = new Float64Array(2);
  return [1, 2, 3].every(() => {
    const values = new Map<Node, Input>();
    const arbitrary = (node: Node): Input | undefined => {
      if (!isOpaque(node) || node.op === "literal") return undefined;
      if (!values.has(node)) values.set(node, { op: "literal", value: 1 + next() });
      return values.get(node);
    };
    evaluatorOf(
      compileProgram(
        [
          [a, 0],
          [b, 1],
        ],
        arbitrary,
      ),
    )(0, [], [], out);
    return Math.abs(out[0] - out[1]) <= AGREEMENT * Math.abs(out[0]);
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
    const scaledOffset = combined(graph, "mul", ratio, second.offset);
    const holds = agreement(graph, first.offset, scaledOffset);
    // A ratio that may itself be infinite would only move the singularity.
    const isSafe = second.slope.level <= Level.Member && second.slope.level <= x.level;
    if (isSafe && areIdentical(first.offset, scaledOffset)) return { ratio };
    if (
      isSafe &&
      holds.level === Level.Member &&
      ratio.level <= Level.Member &&
      x.level > Level.Member
    )
      return { ratio, holds };
  }
  return undefined;
}
