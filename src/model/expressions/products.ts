// A product or quotient as a list of its factors, and a sum as one of its terms, however they were
// bracketed.
import { Level, type Graph, type Node } from "./graph.js";

export interface Product {
  readonly sign: number;
  /** A square has its base twice. */
  readonly above: readonly Node[];
  readonly below: readonly Node[];
}

/** Squares of squares have twice as many factors each time, so the opening stops somewhere. */
const MOST_OPENED = 256;

export function isProduct({ op }: Node): boolean {
  return op === "mul" || op === "div" || op === "neg";
}

export function isSum({ op }: Node): boolean {
  return op === "add" || op === "sub";
}

export function factorsOf(product: Node): Product {
  const above: Node[] = [];
  const below: Node[] = [];
  let sign = 1;
  let opened = 0;
  const open = (node: Node, side: Node[], otherSide: Node[]): void => {
    if (!isProduct(node) || opened++ >= MOST_OPENED) return void side.push(node);
    const [a, b] = node.args;
    open(a, side, otherSide);
    if (node.op === "neg") sign = -sign;
    else if (node.op === "mul") open(b, side, otherSide);
    else open(b, otherSide, side);
  };
  open(product, above, below);
  return { sign, above, below };
}

/** Multiplies from the factors that change least, so that those are folded in f64. */
export function productOf(graph: Graph, { sign, above, below }: Product): Node {
  const factors = [
    ...above.map((node) => ({ node, op: "mul" as const })),
    ...below.map((node) => ({ node, op: "div" as const })),
  ].sort((a, b) => a.node.level - b.node.level);
  return factors.reduce((soFar, { node, op }) => graph.apply(op, soFar, node), graph.literal(sign));
}

/** The most times that one factor of the product's own level stands above the line. */
export function highestPowerIn(product: Node): { base: Node; exponent: number } {
  const counts = new Map<Node, number>();
  let highest = { base: product, exponent: 1 };
  for (const base of factorsOf(product).above) {
    const exponent = (counts.get(base) ?? 0) + 1;
    counts.set(base, exponent);
    if (base.level === product.level && exponent > highest.exponent) highest = { base, exponent };
  }
  return highest;
}

/** The terms of a sum with no minus in it. What does not vary within a piece stays one term. */
export function termsOf(sum: Node): Node[] {
  const terms: Node[] = [];
  const open = [sum];
  for (let node = open.pop(); node; node = open.pop()) {
    const isOpened =
      node.op === "add" && node.level > Level.Piece && terms.length + open.length < MOST_OPENED;
    if (isOpened) open.push(...node.args);
    else terms.push(node);
  }
  return terms;
}
