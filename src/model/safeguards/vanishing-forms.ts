// Expressions that vanish with their argument u, such as exp(u) − 1, written as u times a rest that
// is smooth and not zero there. Near u = 0 the rest comes from its series, where nothing cancels.
import { Level, isLiteral, schedule, type Graph, type Node } from "../expressions/graph.js";
import type { Operation } from "../expressions/operations.js";
import { factorsOf, isProduct, isSum, productOf, type Product } from "../expressions/products.js";
import { AT_ZERO, LOG_OF_ONE_PLUS, monomial, plus, type Series } from "../expressions/series.js";
import { excessOverOne, expansionOf } from "./expansion.js";

/** An expression as a product: of its `zeros`, which vanish, and of a `rest`, which does not. */
export interface Vanishing {
  readonly zeros: readonly Node[];
  readonly rest: Product;
}

const EXP_LESS_ONE = plus(AT_ZERO.exp, monomial(1), -1);

/**
 * How far a series stands in. Where the function itself cancels, that is far enough to keep f32's
 * digits beyond it. An odd function loses none, so its series has only to step around 0/0. That of
 * a sum, which may cancel to a higher order, has the first of its radii at which it converges.
 */
const RADIUS = { exp: 1 / 4, log: 1 / 8, odd: 1e-3, sum: [1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32] };
const ODD_FUNCTIONS = ["sin", "tan", "tanh", "atan"] as const;

/** Within the radius, the terms that are left out are below this share of the first. */
const NEGLIGIBLE = 1e-16;
/** A series has converged if so many of its last known terms are negligible. */
const SPARE_TERMS = 4;

function termsNeeded({ coefficients }: Series, radius: number): number {
  const least = NEGLIGIBLE * Math.abs(coefficients[0]);
  const matter = coefficients.map((value, n) => !(Math.abs(value) * radius ** n < least));
  return matter.lastIndexOf(true) + 1;
}

function radiusOf(series: Series): number | undefined {
  const mostTerms = series.coefficients.length - SPARE_TERMS;
  return RADIUS.sum.find((radius) => termsNeeded(series, radius) <= mostTerms);
}

const isLogarithm = ({ op }: Node): boolean => op === "log" || op === "log10";

function oddFunctionOf(node: Node): (typeof ODD_FUNCTIONS)[number] | undefined {
  return ODD_FUNCTIONS.find((op) => op === node.op);
}

function hasSeries(node: Node): boolean {
  return node.op in AT_ZERO || isLogarithm(node) || node.op === "sqrt" || node.op === "pow";
}

/** The two sides of a difference, which may be written as a sum with a negative number. */
function sidesOf(graph: Graph, { op, args: [a, b] }: Node): [Node, Node] | undefined {
  if (op === "sub") return [a, b];
  if (op !== "add") return undefined;
  if (a.op === "literal" && a.value < 0) return [b, graph.literal(-a.value)];
  return b.op === "literal" && b.value < 0 ? [a, graph.literal(-b.value)] : undefined;
}

export class VanishingForms {
  private readonly forms = new Map<Node, Vanishing | undefined>();
  /** The functions that have a series, and the sums and products of those, as they are written. */
  private readonly withFunction = new Set<Node>();
  /** Each such sum, with what makes its form from its series, if that vanishes with u. */
  private readonly sums = new Map<Node, (() => Vanishing) | undefined>();

  constructor(
    private readonly graph: Graph,
    /**
     * Gets the nodes that only join a series to its function. They are no jumps, kinks or poles.
     */
    private readonly seams: Set<Node>,
  ) {}

  /**
   * Takes note of each node in turn, from the leaves up. Gives a sum whose terms' poles cancel,
   * such as 1/tanh(u) − 1/u, in a form that holds there, and any other node as it is. A series is
   * taken from the `written` node, since rewriting its terms hides theirs.
   */
  meet(node: Node, written: Node): Node {
    const isLink = isSum(written) || isProduct(written);
    const hasFunction = isLink
      ? written.args.some((arg) => arg.level === written.level && this.withFunction.has(arg))
      : hasSeries(written);
    if (!hasFunction) return node;
    this.withFunction.add(written);
    if (!isSum(node)) return node;
    const expansion = expansionOf(this.graph, written);
    const radius = expansion && radiusOf(expansion.series);
    if (!expansion || !radius || expansion.series.lowest < 0) return this.#noted(node, undefined);

    const { u, series, poles } = expansion;
    const { lowest } = series;
    const form = (): Vanishing =>
      this.#form(new Array(lowest).fill(u), [this.#overPower(node, u, series, radius)]);
    let stable = node;
    if (poles.length > 0) {
      for (const part of schedule(poles, (part) => !isProduct(part)))
        if (part.op === "div") this.#seam(part);
      stable = this.#joined(u, radius, this.#near(u, series, radius, lowest), node);
    }
    return this.#noted(stable, lowest > 0 ? form : undefined);
  }

  /** Whether `split` may know a node that has been met. It adds nothing to the graph. */
  maySplit(node: Node): boolean {
    const isFunction =
      isLogarithm(node) || node.op === "log1p" || oddFunctionOf(node) !== undefined;
    return isFunction || this.sums.has(node);
  }

  split(node: Node): Vanishing | undefined {
    if (!this.maySplit(node)) return undefined;
    if (!this.forms.has(node)) this.forms.set(node, this.#formOf(node));
    return this.forms.get(node);
  }

  #formOf(node: Node): Vanishing | undefined {
    const [u] = node.args;
    if (isLogarithm(node)) return this.#ofLogarithm(node.op, u);
    if (node.op === "log1p")
      return this.#ofLogarithm("log", this.graph.apply("add", this.graph.literal(1), u));
    const odd = oddFunctionOf(node);
    if (odd) return this.#form([u], [this.#overPower(node, u, AT_ZERO[odd], RADIUS.odd)]);
    const sides = sidesOf(this.graph, node);
    return (sides && this.#ofDifference(...sides)) ?? this.sums.get(node)?.();
  }

  #noted(sum: Node, fromSeries: (() => Vanishing) | undefined): Node {
    this.sums.set(sum, fromSeries);
    return sum;
  }

  /** Factors that both sides share are taken out first, as in k·exp(u) − k. */
  #ofDifference(first: Node, second: Node): Vanishing | undefined {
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
      this.#asExponential(productOf(this.graph, { sign: 1, above, below: [] })),
    );
    const forward = this.#ofBareDifference(a, b);
    const form = forward ?? this.#ofBareDifference(b, a);
    if (!form) return undefined;
    const sign = (forward ? 1 : -1) * left.sign * form.rest.sign;
    return { ...form, rest: { ...form.rest, sign, above: [...shared, ...form.rest.above] } };
  }

  /** 10^u as exp(u log 10). Any other node stays as it is. */
  #asExponential(node: Node): Node {
    const [base, exponent] = node.args;
    if (node.op !== "pow" || base.op !== "literal" || !(base.value > 0)) return node;
    return this.#apply("exp", this.#apply("mul", this.#apply("log", base), exponent));
  }

  #ofBareDifference(a: Node, b: Node): Vanishing | undefined {
    if (a.op === "exp" && isLiteral(b, 1)) return this.#form(a.args, [this.#expOverArgument(a)]);
    if (a.op === "exp" && b.op === "exp") return this.#ofTwoExponentials(a.args[0], b.args[0]);
    if (isLogarithm(a) && a.op === b.op)
      return this.#ofLogarithm(a.op, this.#apply("div", a.args[0], b.args[0]));
    if (!isLiteral(a, 1) || b.op !== "cos") return undefined;
    // 1 − cos u = 2 sin²(u/2).
    const [u] = b.args;
    const half = this.graph.literal(0.5);
    const { rest } = this.split(this.#apply("sin", this.#apply("mul", half, u))) ?? {};
    return rest && this.#form([u, u], [half, ...rest.above, ...rest.above]);
  }

  /** exp a − exp b = (a − b) exp(max(a, b)) (exp u − 1)/u, with u = −|a − b|. Nothing overflows. */
  #ofTwoExponentials(a: Node, b: Node): Vanishing {
    const gap = this.#apply("sub", a, b);
    const larger = this.#seam(this.#apply("max", a, b));
    const smallerShare = this.#apply(
      "exp",
      this.#apply("neg", this.#seam(this.#apply("abs", gap))),
    );
    return this.#form([gap], [this.#apply("exp", larger), this.#expOverArgument(smallerShare)]);
  }

  /** log(1 + u), log(a/b) with u = (a − b)/b, or log x with u = x − 1. */
  #ofLogarithm(op: Node["op"], x: Node): Vanishing {
    const { graph } = this;
    const [a, b] = x.op === "div" ? x.args : [x, graph.literal(1)];
    const u = excessOverOne(graph, x) ?? this.#apply("div", this.#apply("sub", a, b), b);
    const rest = this.#overPower(this.#apply("log", x), u, LOG_OF_ONE_PLUS, RADIUS.log);
    const unit = graph.literal(op === "log" ? 1 : Math.LOG10E);
    return this.#form([u], [unit, this.#knownPositive(rest)]);
  }

  /** (exp u − 1)/u, given exp u. */
  #expOverArgument(exponential: Node): Node {
    const lessOne = this.#apply("sub", exponential, this.graph.literal(1));
    const [u] = exponential.args;
    return this.#knownPositive(this.#overPower(lessOne, u, EXP_LESS_ONE, RADIUS.exp));
  }

  /** A node f over the lowest power of u in its series. */
  #overPower(f: Node, u: Node, series: Series, radius: number): Node {
    let far = f;
    for (let n = 0; n < series.lowest; n++) far = this.#seam(this.#apply("div", far, u));
    return this.#joined(u, radius, this.#near(u, series, radius, 0), far);
  }

  /** The terms of a series that matter within a radius, with the first at this power of u. */
  #near(u: Node, series: Series, radius: number, firstPower: number): Node {
    const terms = series.coefficients.slice(0, termsNeeded(series, radius));
    return [...new Array<number>(firstPower).fill(0), ...terms]
      .map((coefficient) => this.graph.literal(coefficient))
      .reduceRight((higher, lower) => this.#apply("add", this.#apply("mul", higher, u), lower));
  }

  #joined(u: Node, radius: number, near: Node, far: Node): Node {
    const isNear = this.#apply("less", this.#apply("mul", u, u), this.graph.literal(radius ** 2));
    return this.#seam(this.#apply("select", this.#seam(isNear), near, far));
  }

  /** Shows the analysis of signs what the two branches of a seam hide from it. */
  #knownPositive(node: Node): Node {
    return node.level === Level.State ? this.#seam(this.#apply("abs", node)) : node;
  }

  #form(zeros: readonly Node[], above: readonly Node[]): Vanishing {
    return { zeros, rest: { sign: 1, above, below: [] } };
  }

  #seam(node: Node): Node {
    this.seams.add(node);
    return node;
  }

  #apply(op: Operation, ...args: Node[]): Node {
    return this.graph.apply(op, ...args);
  }
}
