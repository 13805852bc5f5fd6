// The power series of a sum that is a function of one expression u alone, such as u/tanh(u) − 1. It
// shows where the terms of that sum cancel.
import { isLiteral, type Graph, type Node } from "../expressions/graph.js";
import { factorsOf, isProduct, isSum, type Product } from "../expressions/products.js";
import {
  AT_ZERO,
  LOG_OF_ONE_PLUS,
  coefficientOf,
  composed,
  inverse,
  monomial,
  plus,
  powerOfOnePlus,
  times,
  type Series,
} from "../expressions/series.js";

export interface Expansion {
  readonly u: Node;
  readonly series: Series;
  /** The products and quotients in the sum that are infinite at u = 0. */
  readonly poles: readonly Node[];
}

/** Longer sums than this are not looked into. */
const MOST_NODES = 32;

/** The u of 1 + u or 1 − u, if a node is one of those. */
export function excessOverOne(graph: Graph, { op, args: [a, b] }: Node): Node | undefined {
  if (op === "add" && isLiteral(b, 1)) return a;
  if (op === "add" && isLiteral(a, 1)) return b;
  return op === "sub" && isLiteral(a, 1) ? graph.apply("neg", b) : undefined;
}

/** The u of the first function in a sum that has a series: exp(u), log(1 + u) and their like. */
function variableIn(graph: Graph, sum: Node): Node | undefined {
  const open = [sum];
  for (let i = 0; i < open.length && i < MOST_NODES; i++) {
    const { op, args } = open[i];
    if (op in AT_ZERO) return args[0];
    if (op === "log" || op === "sqrt" || op === "pow") return excessOverOne(graph, args[0]);
    if (isSum(open[i]) || isProduct(open[i])) open.push(...args);
  }
  return undefined;
}

/** A product as a number, and the power of each of its other factors. */
function powersIn({ sign, above, below }: Product): { number: number; powers: Map<Node, number> } {
  const powers = new Map<Node, number>();
  let number = sign;
  const include = (factor: Node, power: number): void => {
    if (factor.op === "literal") number *= factor.value ** power;
    else powers.set(factor, (powers.get(factor) ?? 0) + power);
  };
  for (const factor of above) include(factor, 1);
  for (const factor of below) include(factor, -1);
  return { number, powers };
}

class Expander {
  readonly poles: Node[] = [];
  private visits = 0;
  private readonly u: ReturnType<typeof powersIn>;

  constructor(u: Node) {
    this.u = powersIn(factorsOf(u));
  }

  /** None if the node is not a function of u alone, or has no series at u = 0. */
  seriesOf(node: Node): Series | undefined {
    const { number, powers } = powersIn(factorsOf(node));
    const power = this.#powerOfVariableIn(powers);
    if (!Number.isInteger(power) || this.visits++ > MOST_NODES) return undefined;
    let product = monomial(number / this.u.number ** power, power);
    for (const [factor, count] of powers) {
      if (this.u.powers.has(factor)) continue;
      const series = this.#ofFactor(factor);
      if (!series) return undefined;
      for (let n = 0; n < Math.abs(count); n++)
        product = times(product, count > 0 ? series : inverse(series));
    }
    if (product.lowest < 0 && isProduct(node)) this.poles.push(node);
    return product;
  }

  /** NaN unless the factors of u all stand in the same power. */
  #powerOfVariableIn(powers: ReadonlyMap<Node, number>): number {
    const [first, ...others] = Array.from(
      this.u.powers,
      ([factor, own]) => (powers.get(factor) ?? 0) / own,
    );
    return others.every((power) => power === first) ? first : NaN;
  }

  #ofFactor(factor: Node): Series | undefined {
    const { op, args } = factor;
    const a = args.length > 0 && this.seriesOf(args[0]);
    if (!a) return undefined;
    if (isSum(factor)) {
      const b = this.seriesOf(args[1]);
      return b && plus(a, b, op === "add" ? 1 : -1);
    }
    if (op in AT_ZERO)
      return a.lowest > 0 ? composed(AT_ZERO[op as keyof typeof AT_ZERO], a) : undefined;
    if (a.lowest !== 0 || coefficientOf(a, 0) !== 1) return undefined;
    const excess = plus(a, monomial(1), -1);
    if (op === "log") return composed(LOG_OF_ONE_PLUS, excess);
    if (op === "sqrt") return composed(powerOfOnePlus(1 / 2), excess);
    const isFixedPower = op === "pow" && args[1].op === "literal";
    return isFixedPower ? composed(powerOfOnePlus(args[1].value), excess) : undefined;
  }
}

export function expansionOf(graph: Graph, sum: Node): Expansion | undefined {
  const u = variableIn(graph, sum);
  if (!u) return undefined;
  const expander = new Expander(u);
  const series = expander.seriesOf(sum);
  return series && { u, series, poles: expander.poles };
}
