// Symbolic differentiation of the graph.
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

const NO_GRADIENT: ReadonlyMap<number, Node> = new Map();

/** An operation that picks one of two values. */
interface Branch {
  readonly condition: Node;
  readonly ifTrue: Node;
  readonly ifFalse: Node;
}

export function isBranch(op: Node["op"]): boolean {
  return op === "select" || op === "min" || op === "max";
}

/** The parts of a node for which `isBranch` holds. */
export function branchOf(graph: Graph, { op, args: [a, b, c] }: Node): Branch {
  if (op === "select") return { condition: a, ifTrue: b, ifFalse: c };
  const condition = op === "min" ? graph.apply("lessEqual", a, b) : graph.apply("lessEqual", b, a);
  return { condition, ifTrue: a, ifFalse: b };
}

/**
 * The derivative of a smooth operation by one of its arguments. Where that is infinite at a point
 * of the domain, as for sqrt at 0, it is taken as zero: the iteration tolerates an approximate
 * Jacobian, but not an infinite one.
 */
export function partial(graph: Graph, node: Node, argument: number): Node {
  const [a, b] = node.args;
  const zero = graph.literal(0);
  const one = graph.literal(1);
  const apply = graph.apply.bind(graph);
  const unlessZero = (base: Node, value: Node, atZero = zero): Node =>
    apply("select", apply("equal", base, zero), atZero, value);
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
      return argument === 0 ? apply("div", one, b) : apply("neg", apply("div", node, b));
    case "pow":
      return argument === 0
        ? unlessZero(a, apply("mul", b, apply("div", node, a)), apply("equal", b, one))
        : unlessZero(a, apply("mul", node, apply("log", a)));
    case "exp":
      return node;
    case "log":
      return apply("div", one, a);
    case "log1p":
      return apply("div", one, apply("add", one, a));
    case "log10":
      return apply("div", graph.literal(Math.LOG10E), a);
    case "sqrt":
      return unlessZero(a, apply("div", graph.literal(0.5), node));
    case "abs":
      return apply("select", apply("less", a, zero), graph.literal(-1), one);
    case "sin":
      return apply("cos", a);
    case "cos":
      return apply("neg", apply("sin", a));
    case "tan":
      return apply("add", one, apply("mul", node, node));
    case "tanh":
      return apply("sub", one, apply("mul", node, node));
    case "atan":
      return apply("div", one, apply("add", one, apply("mul", a, a)));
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

/** How fast a node changes with time, between jumps, while the states change at the rates `rhs`. */
export function rateOf(graph: Graph, root: Node, rhs: readonly Node[]): Node {
  const zero = graph.literal(0);
  const rates = new Map<Node, Node>();
  const known = (node: Node): Node => rates.get(node) ?? zero;
  const ownRate = (node: Node): Node => {
    if (node.op === "state") return rhs[node.value];
    if (node.op === "time") return graph.literal(1);
    if (isBranch(node.op)) {
      const { condition, ifTrue, ifFalse } = branchOf(graph, node);
      return graph.apply("select", condition, known(ifTrue), known(ifFalse));
    }
    const terms = node.args.map((arg, i) =>
      known(arg) === zero ? zero : graph.apply("mul", partial(graph, node, i), known(arg)),
    );
    return terms.reduce((sum, term) => graph.apply("add", sum, term));
  };
  const isConstant = ({ level, op }: Node): boolean => level <= Level.Piece || isStepwise(op);
  for (const node of schedule([root], isConstant))
    if (!isConstant(node)) rates.set(node, ownRate(node));
  return known(root);
}

/** The sparse Jacobian, column by column, by carrying each node's gradient through the graph. */
export function jacobianOf(graph: Graph, rhs: readonly Node[]): JacobianEntry[] {
  const nodes = differentiableNodes(rhs);
  const usesLeft = new Int32Array(tableSize(rhs));
  for (const { args } of nodes) for (const { id } of args) usesLeft[id]++;
  for (const { id } of rhs) usesLeft[id]++;
  const gradients = new Map<Node, Gradient>();
  const zero = graph.literal(0);

  const branchGradient = ({ condition, ifTrue, ifFalse }: Branch): Gradient => {
    const first = gradients.get(ifTrue) ?? NO_GRADIENT;
    const second = gradients.get(ifFalse) ?? NO_GRADIENT;
    const gradient: Gradient = new Map();
    for (const j of [...first.keys(), ...second.keys()])
      gradient.set(
        j,
        graph.apply("select", condition, first.get(j) ?? zero, second.get(j) ?? zero),
      );
    return gradient;
  };

  /**
   * The argument whose gradient a sum takes over, because nothing else needs it. That keeps the
   * cost of a long sum linear in its length.
   */
  const argumentToReuse = ({ op, args }: Node): number | undefined => {
    if (op !== "add" && op !== "sub") return undefined;
    const reusableSize = (arg: Node): number =>
      usesLeft[arg.id] === 1 ? (gradients.get(arg)?.size ?? 0) : 0;
    const larger = op === "add" && reusableSize(args[1]) > reusableSize(args[0]) ? 1 : 0;
    return reusableSize(args[larger]) > 0 ? larger : undefined;
  };

  const chainRule = (node: Node): Gradient => {
    const reused = argumentToReuse(node);
    const gradient: Gradient =
      reused === undefined ? new Map() : (gradients.get(node.args[reused]) as Gradient);
    node.args.forEach((arg, i) => {
      const inner = gradients.get(arg);
      if (i === reused || !inner?.size) return;
      const outer = partial(graph, node, i);
      inner.forEach((derivative, j) => {
        const term = graph.apply("mul", outer, derivative);
        const earlier = gradient.get(j);
        gradient.set(j, earlier ? graph.apply("add", earlier, term) : term);
      });
    });
    return gradient;
  };

  const gradientOf = (node: Node): Gradient => {
    if (node.op === "state") return new Map([[node.value, graph.literal(1)]]);
    return isBranch(node.op) ? branchGradient(branchOf(graph, node)) : chainRule(node);
  };

  for (const node of nodes) {
    gradients.set(node, gradientOf(node));
    for (const arg of node.args) {
      usesLeft[arg.id]--;
      if (usesLeft[arg.id] === 0) gradients.delete(arg);
    }
  }

  const entries: JacobianEntry[] = [];
  rhs.forEach((root, row) => {
    for (const [column, node] of gradients.get(root) ?? NO_GRADIENT)
      if (node !== zero) entries.push({ row, column, node });
  });
  return entries.sort((a, b) => a.column - b.column || a.row - b.row);
}
