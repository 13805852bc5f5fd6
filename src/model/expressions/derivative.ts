import { Level, isHeld, schedule, tableSize, type Graph, type Node } from "./graph.js";
import { isStepwise } from "./operations.js";

/** One entry of a Jacobian that is not zero by its structure. */
export interface JacobianEntry {
  readonly row: number;
  readonly column: number;
  readonly node: Node;
}

/** State index → derivative. */
type Gradient = Map<number, Node>;

/** For an operation that picks one of two arguments: the condition for the first, and the two. */
export function branches(graph: Graph, { op, args }: Node): readonly Node[] | undefined {
  if (op === "select") return args;
  if (op === "min") return [graph.apply("lessEqual", args[0], args[1]), ...args];
  return op === "max" ? [graph.apply("lessEqual", args[1], args[0]), ...args] : undefined;
}

/**
 * The derivative of a smooth operation by one of its arguments. Where that is infinite at a point of the domain, as
 * for sqrt at 0, it is taken as zero: the iteration tolerates an approximate Jacobian, but not an infinite one.
 */
export function partial(graph: Graph, node: Node, argument: number): Node {
  const [a, b] = node.args;
  const [zero, one] = [graph.literal(0), graph.literal(1)];
  const g = graph.apply.bind(graph);
  const unlessZero = (base: Node, value: Node, atZero = zero): Node =>
    g("select", g("equal", base, zero), atZero, value);
  switch (node.op) {
    case "add":
      return one;
    case "sub":
      return graph.literal(argument === 0 ? 1 : -1);
    case "neg":
      return graph.literal(-1);
    case "mul":
      return argument === 0 ? b : a;
    case "div":
      return argument === 0 ? g("div", one, b) : g("neg", g("div", node, b));
    case "pow":
      return argument === 0
        ? unlessZero(a, g("mul", b, g("div", node, a)), g("equal", b, one))
        : unlessZero(a, g("mul", node, g("log", a)));
    case "exp":
      return node;
    case "log":
      return g("div", one, a);
    case "log10":
      return g("div", graph.literal(Math.LOG10E), a);
    case "sqrt":
      return unlessZero(a, g("div", graph.literal(0.5), node));
    case "abs":
      return g("select", g("less", a, zero), graph.literal(-1), one);
    case "sin":
      return g("cos", a);
    case "cos":
      return g("neg", g("sin", a));
    case "tan":
      return g("add", one, g("mul", node, node));
    case "tanh":
      return g("sub", one, g("mul", node, node));
    case "atan":
      return g("div", one, g("add", one, g("mul", a, a)));
    default:
      throw new Error(`${node.op} has no partial derivative`);
  }
}

/** The value of `partial` where that is a literal. It adds nothing to the graph. */
export function literalPartial({ op, args }: Node, argument: number): number | undefined {
  const other = args.at(1 - argument);
  const literal = other?.op === "literal" ? other.value : undefined;
  switch (op) {
    case "add":
      return 1;
    case "sub":
      return argument === 0 ? 1 : -1;
    case "neg":
      return -1;
    case "mul":
      return literal;
    case "div":
      return argument === 0 && literal !== undefined ? 1 / literal : undefined;
    case "pow":
      return argument === 1 && literal === 0 ? 0 : undefined;
    default:
      return undefined;
  }
}

/** The nodes through which `rhs` has derivatives by the states, each after its arguments. */
export function differentiableNodes(rhs: readonly Node[]): Node[] {
  const isConstant = (node: Node): boolean =>
    node.level < Level.State || isHeld(node) || isStepwise(node.op);
  return schedule(rhs, isConstant).filter((node) => !isConstant(node));
}

/** The sparse Jacobian, column by column, by carrying each node's gradient through the graph. */
export function jacobianOf(graph: Graph, rhs: readonly Node[]): JacobianEntry[] {
  const nodes = differentiableNodes(rhs);
  const usesLeft = new Int32Array(tableSize(rhs));
  for (const { args } of [...nodes, { args: rhs }]) for (const { id } of args) usesLeft[id]++;
  const gradients = new Map<Node, Gradient>();
  const none: Gradient = new Map();
  const zero = graph.literal(0);

  const branchGradient = ([condition, ...sides]: readonly Node[]): Gradient => {
    const [first, second] = sides.map((side) => gradients.get(side) ?? none);
    const columns = [...first.keys(), ...second.keys()];
    return new Map(
      columns.map((j) => [
        j,
        graph.apply("select", condition, first.get(j) ?? zero, second.get(j) ?? zero),
      ]),
    );
  };

  const chainRule = (node: Node): Gradient => {
    // A long sum takes over the gradient of its partial sum, which keeps the whole linear in its length.
    const size = (arg: Node): number =>
      usesLeft[arg.id] === 1 ? (gradients.get(arg)?.size ?? 0) : 0;
    const candidate = node.op === "add" && size(node.args[1]) > size(node.args[0]) ? 1 : 0;
    const inherited =
      (node.op === "add" || node.op === "sub") && size(node.args[candidate]) > 0 ? candidate : -1;
    const gradient =
      inherited < 0 ? new Map<number, Node>() : (gradients.get(node.args[inherited]) as Gradient);
    node.args.forEach((arg, i) => {
      const inner = gradients.get(arg);
      if (i === inherited || !inner?.size) return;
      const outer = partial(graph, node, i);
      inner.forEach((derivative, j) => {
        const term = graph.apply("mul", outer, derivative);
        const earlier = gradient.get(j);
        gradient.set(j, earlier ? graph.apply("add", earlier, term) : term);
      });
    });
    return gradient;
  };

  for (const node of nodes) {
    if (node.op === "state") gradients.set(node, new Map([[node.value, graph.literal(1)]]));
    else {
      const sides = branches(graph, node);
      gradients.set(node, sides ? branchGradient(sides) : chainRule(node));
    }
    for (const arg of node.args) if (--usesLeft[arg.id] === 0) gradients.delete(arg);
  }
  return rhs
    .flatMap((root, row) =>
      [...(gradients.get(root) ?? none)].map(([column, node]) => ({ row, column, node })),
    )
    .filter((entry) => entry.node !== zero)
    .sort((a, b) => a.column - b.column || a.row - b.row);
}
