import { schedule, type Graph, type Node } from "./graph.js";

/** What stands in for a node. `node` is the original, on its arguments as they were rewritten. */
export type Rule = (node: Node, original: Node) => Node;

/** Applies a rule to every node that `roots` need, from the leaves up. Gives the new roots. */
export function rewrite(graph: Graph, roots: readonly Node[], rule: Rule): Node[] {
  const replaced = new Map<Node, Node>();
  const latest = (node: Node): Node => replaced.get(node) ?? node;

  function onNewArguments(node: Node): Node {
    if (!node.args.some((arg) => replaced.has(arg))) return node;
    const rebuilt = graph.reapply(node, node.args.map(latest));
    const quotation = graph.quotations.get(node);
    if (quotation && !graph.quotations.has(rebuilt)) graph.quotations.set(rebuilt, quotation);
    return rebuilt;
  }

  for (const original of schedule(roots)) {
    const node = rule(onNewArguments(original), original);
    if (node !== original) replaced.set(original, node);
  }
  return roots.map(latest);
}
