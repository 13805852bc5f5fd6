import { Level, schedule, type Graph, type Node } from "../expressions/graph.js";

/**
 * The nodes that `roots` need and that are computed from a marked one, each after its arguments.
 */
export function dependents(roots: readonly Node[], isMarked: (node: Node) => boolean): Set<Node> {
  const found = new Set<Node>();
  for (const node of schedule(roots))
    if (isMarked(node) || node.args.some((arg) => found.has(arg))) found.add(node);
  return found;
}

/**
 * For each of some nodes, a value that is zero throughout the pieces in which `roots` do not use
 * it, since it lies in a branch that conditions on time or on parameters rule out.
 */
export function whenUsed(
  graph: Graph,
  roots: readonly Node[],
  nodes: ReadonlySet<Node>,
): Map<Node, Node> {
  const zero = graph.literal(0);
  const one = graph.literal(1);
  const users = dependents(roots, (node) => nodes.has(node));
  const used = new Map<Node, Node>(roots.map((root) => [root, one]));
  const addUse = (node: Node, when: Node): void => {
    if (!users.has(node)) return;
    const before = used.get(node) ?? when;
    used.set(node, before === one || when === one ? one : graph.apply("max", before, when));
  };
  for (const user of [...users].reverse()) {
    const when = used.get(user) as Node;
    const [condition, ifTrue, ifFalse] = user.args;
    if (user.op === "select" && condition.level <= Level.Piece) {
      addUse(condition, when);
      addUse(ifTrue, graph.apply("select", condition, when, zero));
      addUse(ifFalse, graph.apply("select", condition, zero, when));
    } else {
      for (const arg of user.args) addUse(arg, when);
    }
  }
  return used;
}
