// Expressions that vanish with their argument u, such as exp(u) − 1, written as u times a rest that
// is smooth and not zero there. Near u = 0 the rest comes from its series, where nothing cancels.
import { Level, type Graph, type Node } from "../expressions/graph.js";
import type { Operation } from "../expressions/operations.js";
import { factorsOf, productOf, type Product } from "../expressions/products.js";

/** An expression as a product: of its `zeros`, which vanish, and of a `rest`, which does not. */
export interface Vanishing {
  readonly zeros: readonly Node[];
  readonly rest: Product;
}

/** The Taylor series of f(u)/u. Within its radius, the first term left out is below 1e-16. */
interface Series {
  readonly radius: number;
  readonly coefficients: readonly number[];
}

function inverseFactorial(n: number): number {
  return n < 2 ? 1 : inverseFactorial(n - 1) / n;
}

/** Where f itself cancels, the series reaches far enough to keep f32's digits beyond it. */
const EXP_LESS_ONE: Series = {
  radius: 1 / 4,
  coefficients: Array.from({ length: 12 }, (_, n) => inverseFactorial(n + 1)),
};
const LOG_OF_ONE_PLUS: Series = {
  radius: 1 / 8,
  coefficients: Array.from({ length: 17 }, (_, n) => (-1) ** n / (n + 1)),
};

/** These lose no digits, so their series has only to step around 0/0. */
const ODD_FUNCTIONS: Partial<Record<string, Series>> = {
  sin: { radius: 1e-3, coefficients: [1, 0, -1 / 6, 0, 1 / 120] },
  tan: { radius: 1e-3, coefficients: [1, 0, 1 / 3, 0, 2 / 15] },
  tanh: { radius: 1e-3, coefficients: [1, 0, -1 / 3, 0, 2 / 15] },
  atan: { radius: 1e-3, coefficients: [1, 0, -1 / 3, 0, 1 / 5] },
};

function isLiteral(node: Node, value: number): boolean {
  return node.op === "literal" && node.value === value;
}

/** The two sides of a difference, which may be written as a sum with a negative number. */
function sidesOf(graph: Graph, { op, args: [a, b] }: Node): [Node, Node] | undefined {
  if (op === "sub") return [a, b];
  if (op !== "add") return undefined;
  if (a.op === "literal" && a.value < 0) return [b, graph.literal(-a.value)];
  return b.op === "literal" && b.value < 0 ? [a, graph.literal(-b.value)] : undefined;
}

export class VanishingForms {
  constructor(
    private readonly graph: Graph,
    /**
     * Gets the nodes that only join a series to its function. They are no jumps, kinks or poles.
     */
    private readonly seams: Set<Node>,
  ) {}

  /** Whether `split` may know the node. It adds nothing to the graph. */
  static isCandidate({ op, args }: Node): boolean {
    if (op === "log" || op in ODD_FUNCTIONS) return true;
    if (op !== "sub" && op !== "add") return false;
    return args.some((side) =>
      factorsOf(side).above.some(({ op }) => op === "exp" || op === "cos"),
    );
  }

  split(node: Node): Vanishing | undefined {
    const [u] = node.args;
    if (node.op === "log") return this.ofLogarithm(u);
    const series = ODD_FUNCTIONS[node.op];
    if (series) return this.form([u], [this.overArgument(node, u, series)]);
    const sides = sidesOf(this.graph, node);
    return sides && this.ofDifference(...sides);
  }

  /** Factors that both sides share are taken out first, as in k·exp(u) − k. */
  private ofDifference(first: Node, second: Node): Vanishing | undefined {
    const [left, right] = [first, second].map(factorsOf);
    const isAlike = left.sign === right.sign && left.below.length + right.below.length === 0;
    if (!isAlike) return undefined;
    const onlyRight = [...right.above];
    const shared: Node[] = [];
    const onlyLeft: Node[] = [];
    for (const factor of left.above) {
      const place = onlyRight.indexOf(factor);
      if (place < 0) onlyLeft.push(factor);
      else shared.push(...onlyRight.splice(place, 1));
    }
    const [a, b] = [onlyLeft, onlyRight].map((above) =>
      productOf(this.graph, { sign: 1, above, below: [] }),
    );
    const forward = this.ofBareDifference(a, b);
    const form = forward ?? this.ofBareDifference(b, a);
    if (!form) return undefined;
    const sign = (forward ? 1 : -1) * left.sign * form.rest.sign;
    return { ...form, rest: { ...form.rest, sign, above: [...shared, ...form.rest.above] } };
  }

  private ofBareDifference(a: Node, b: Node): Vanishing | undefined {
    if (a.op === "exp" && isLiteral(b, 1)) return this.form(a.args, [this.expOverArgument(a)]);
    if (a.op === "exp" && b.op === "exp") return this.ofTwoExponentials(a.args[0], b.args[0]);
    if (!isLiteral(a, 1) || b.op !== "cos") return undefined;
    // 1 − cos u = 2 sin²(u/2).
    const [u] = b.args;
    const half = this.graph.literal(0.5);
    const { rest } = this.split(this.apply("sin", this.apply("mul", half, u))) ?? {};
    return rest && this.form([u, u], [half, ...rest.above, ...rest.above]);
  }

  /** exp a − exp b = (a − b) exp(max(a, b)) (exp u − 1)/u, with u = −|a − b|. Nothing overflows. */
  private ofTwoExponentials(a: Node, b: Node): Vanishing {
    const gap = this.apply("sub", a, b);
    const larger = this.seam(this.apply("max", a, b));
    const smallerShare = this.apply("exp", this.apply("neg", this.seam(this.apply("abs", gap))));
    return this.form([gap], [this.apply("exp", larger), this.expOverArgument(smallerShare)]);
  }

  /** log(1 + u), log(a/b) with u = (a − b)/b, or log x with u = x − 1. */
  private ofLogarithm(x: Node): Vanishing {
    const [a, b] = x.args;
    let u = this.apply("sub", x, this.graph.literal(1));
    if (x.op === "div") u = this.apply("div", this.apply("sub", a, b), b);
    else if (x.op === "add" && isLiteral(b, 1)) u = a;
    else if (x.op === "add" && isLiteral(a, 1)) u = b;
    else if (x.op === "sub" && isLiteral(a, 1)) u = this.apply("neg", b);
    const rest = this.overArgument(this.apply("log", x), u, LOG_OF_ONE_PLUS);
    return this.form([u], [this.knownPositive(rest)]);
  }

  /** (exp u − 1)/u, given exp u. */
  private expOverArgument(exponential: Node): Node {
    const lessOne = this.apply("sub", exponential, this.graph.literal(1));
    return this.knownPositive(this.overArgument(lessOne, exponential.args[0], EXP_LESS_ONE));
  }

  /** f/u, for a node f that vanishes with u. */
  private overArgument(f: Node, u: Node, { radius, coefficients }: Series): Node {
    const { graph } = this;
    const series = coefficients
      .map((coefficient) => graph.literal(coefficient))
      .reduceRight((higher, lower) => this.apply("add", this.apply("mul", higher, u), lower));
    const isNear = this.seam(
      this.apply("less", this.apply("mul", u, u), graph.literal(radius ** 2)),
    );
    return this.seam(this.apply("select", isNear, series, this.seam(this.apply("div", f, u))));
  }

  /** Shows the analysis of signs what the two branches of a seam hide from it. */
  private knownPositive(node: Node): Node {
    return node.level === Level.State ? this.seam(this.apply("abs", node)) : node;
  }

  private form(zeros: readonly Node[], above: readonly Node[]): Vanishing {
    return { zeros, rest: { sign: 1, above, below: [] } };
  }

  private seam(node: Node): Node {
    this.seams.add(node);
    return node;
  }

  private apply(op: Operation, ...args: Node[]): Node {
    return this.graph.apply(op, ...args);
  }
}
