// Expressions have no function for the sign, so people write v/abs(v), or h/sqrt(abs(h)) for a flow
// either way. Those are 0/0 just where the state comes to rest, and hide a condition. Here it is
// written out, so that it is located and can be slid along.
import { isLiteral, type Graph, type Node } from "../expressions/graph.js";
import { factorsOf, isProduct, productOf } from "../expressions/products.js";
import { rewrite } from "../expressions/rewrite.js";

/** |x| to a power. */
interface Size {
  readonly x: Node;
  readonly exponent: Node;
}

function sizeIn(graph: Graph, { op, args: [a, b] }: Node): Size | undefined {
  const isSquare = a?.op === "mul" && a.args[0] === a.args[1];
  if (op === "abs") return { x: a, exponent: graph.literal(1) };
  if (op === "sqrt" && isSquare) return { x: a.args[0], exponent: graph.literal(1) };
  if (a?.op !== "abs") return undefined;
  if (op === "sqrt") return { x: a.args[0], exponent: graph.literal(1 / 2) };
  return op === "pow" ? { x: a.args[0], exponent: b } : undefined;
}

/** A message about its conditions quotes `written`. */
function signOf(graph: Graph, x: Node, written: Node): Node {
  const zero = graph.literal(0);
  const conditions = [graph.apply("less", zero, x), graph.apply("less", x, zero)];
  const quotation = graph.quotations.get(written);
  for (const condition of conditions)
    if (quotation && !graph.quotations.has(condition)) graph.quotations.set(condition, quotation);
  return graph.apply("sub", ...conditions);
}

function powerOfSize(graph: Graph, x: Node, exponent: Node): Node {
  if (isLiteral(exponent, 0)) return graph.literal(1);
  return graph.apply("pow", graph.apply("abs", x), exponent);
}

/** 1 if a node is x, −1 if it is the same difference the other way round, and otherwise 0. */
function senseOf(node: Node, x: Node): number {
  if (node === x) return 1;
  const areDifferences = node.op === "sub" && x.op === "sub";
  return areDifferences && node.args[0] === x.args[1] && node.args[1] === x.args[0] ? -1 : 0;
}

/** If a product has an x that a power of |x| offsets, that x becomes its sign times |x|. */
function withSignIn(graph: Graph, product: Node): Node {
  const { sign, above, below } = factorsOf(product);
  const factors = [
    ...above.map((node) => ({ node, power: 1 })),
    ...below.map((node) => ({ node, power: -1 })),
  ];
  for (const factor of factors) {
    const size = sizeIn(graph, factor.node);
    const bare = size && factors.find(({ node }) => senseOf(node, size.x) !== 0);
    if (!size || !bare) continue;
    const exponent = graph.apply("mul", graph.literal(factor.power), size.exponent);
    // v·abs(v) is smooth enough as it stands.
    if (exponent.op === "literal" && exponent.value * bare.power > 0) continue;
    const total = graph.apply("add", exponent, graph.literal(bare.power));
    const others = (power: number): Node[] =>
      factors.flatMap((f) => (f !== factor && f !== bare && f.power === power ? f.node : []));
    return productOf(graph, {
      sign: sign * senseOf(bare.node, size.x),
      above: [...others(1), signOf(graph, size.x, factor.node), powerOfSize(graph, size.x, total)],
      below: others(-1),
    });
  }
  return product;
}

export function withSignsWrittenOut(graph: Graph, roots: readonly Node[]): Node[] {
  // Most products have no such factor, and this spares them the search.
  const suspects = new Set<Node>();
  return rewrite(graph, roots, (node) => {
    const isSuspect = isProduct(node) && node.args.some((arg) => suspects.has(arg));
    const signed = isSuspect ? withSignIn(graph, node) : node;
    if (isSuspect || sizeIn(graph, node)) suspects.add(signed);
    return signed;
  });
}
