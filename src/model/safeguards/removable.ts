// Removable singularities, such as that of x/(exp(x) − 1) at 0. As written they are 0/0 there, and
// noise beside it. Here the factor that vanishes above and below the line is cancelled.
import { Level, type Graph, type Node } from "../expressions/graph.js";
import { factorsOf, isProduct, productOf, termsOf, type Product } from "../expressions/products.js";
import { rewrite } from "../expressions/rewrite.js";
import { proportionOf } from "./proportion.js";
import { VanishingForms } from "./vanishing-forms.js";

/** A product that is being taken apart. */
interface Parts {
  sign: number;
  readonly above: Node[];
  readonly below: Node[];
}

type Side = "above" | "below";

const OPPOSITE = { above: "below", below: "above" } as const;

function include(parts: Parts, side: Side, { sign, above, below }: Product): void {
  parts.sign *= sign;
  parts[side].push(...above);
  parts[OPPOSITE[side]].push(...below);
}

function copyOf({ sign, above, below }: Product): Parts {
  return { sign, above: [...above], below: [...below] };
}

function withReplaced(before: Parts, side: Side, factor: Node, replacement: Product): Parts {
  const parts = copyOf(before);
  parts[side].splice(parts[side].indexOf(factor), 1);
  include(parts, side, replacement);
  return parts;
}

/** exp(−a t) − exp(−b t) has the gap b t − a t, whose factor b − a is what a divisor matches. */
function withCommonFactorOutside(graph: Graph, node: Node): Node {
  if (node.op !== "sub" && node.op !== "add") return node;
  const sides = node.args.map((side) => copyOf(factorsOf(side)));
  const common = sides[0].above.find(
    (factor) => factor.op !== "literal" && sides[1].above.includes(factor),
  );
  if (!common) return node;
  for (const { above } of sides) above.splice(above.indexOf(common), 1);
  const rest = graph.apply(node.op, ...sides.map((side) => productOf(graph, side)));
  return graph.apply("mul", common, withCommonFactorOutside(graph, rest));
}

/**
 * Whether a node divides by a total of states, one of which is among the factors above the line.
 */
function isShare({ op, args: [part, total] }: Node): boolean {
  if (op !== "div" || total.op !== "add") return false;
  const statesIn = (term: Node): Node[] => factorsOf(term).above.filter(({ op }) => op === "state");
  const inTotal = termsOf(total).map(statesIn);
  const inPart = statesIn(part);
  // x/(x + a·x) has a limit that is not zero.
  if (new Set(inTotal.flat()).size < 2) return false;
  return (
    inTotal.every((states) => states.length > 0) &&
    inTotal.flat().some((state) => inPart.includes(state))
  );
}

/** x/(x + y) is 0 where there is neither. */
function withShareOfNothing(graph: Graph, share: Node): Node {
  const zero = graph.literal(0);
  const [partIsZero, totalIsZero] = share.args.map((arg) => graph.apply("equal", arg, zero));
  return graph.apply("select", graph.apply("mul", partIsZero, totalIsZero), zero, share);
}

class Canceller {
  /** The conditions on parameters on which the product in hand has been cancelled so far. */
  private conditions: Node[] = [];

  constructor(
    private readonly graph: Graph,
    private readonly forms: VanishingForms,
    private readonly seams: Set<Node>,
  ) {}

  stabilise(node: Node): Node {
    const { graph } = this;
    if (node.op !== "mul" && node.op !== "div") return node;
    const original = factorsOf(node);
    let parts = copyOf(original);
    let hasChanged = false;
    this.conditions = [];
    for (const side of ["below", "above"] as const) {
      for (const factor of original[side]) {
        const cancelled =
          this.#cancelled(parts, side, factor) ?? this.#cancelledInPair(parts, side, factor);
        hasChanged ||= cancelled !== undefined;
        parts = cancelled ?? parts;
      }
    }
    if (!hasChanged) return this.#withLogarithmAtZero(node, original);
    const whereItHolds = (stable: Node, holds: Node): Node =>
      graph.apply("select", holds, stable, node);
    return this.conditions.reduce(whereItHolds, productOf(graph, parts));
  }

  /** The product with one factor split, if a zero of that then cancels against the other side. */
  #cancelled(before: Parts, side: Side, factor: Node): Parts | undefined {
    const others = before[OPPOSITE[side]];
    if (!before[side].includes(factor) || others.every(({ op }) => op === "literal")) return;
    const form = this.forms.split(factor);
    if (!form) return undefined;

    const parts = withReplaced(before, side, factor, form.rest);
    let hasCancelled = false;
    for (const zero of form.zeros) {
      const { above, ...rest } = factorsOf(withCommonFactorOutside(this.graph, zero));
      for (const part of above) {
        if (this.#cancelOne(parts, side, part)) hasCancelled = true;
        else parts[side].push(part);
      }
      include(parts, side, { ...rest, above: [] });
    }
    return hasCancelled ? parts : undefined;
  }

  /** The same, with a factor of the other side split too, as in sin(5x)/sin(x). */
  #cancelledInPair(before: Parts, side: Side, factor: Node): Parts | undefined {
    const opposite = OPPOSITE[side];
    for (const other of before[opposite]) {
      const form = this.forms.split(factor) && this.forms.split(other);
      if (!form) continue;
      const parts = withReplaced(before, opposite, other, form.rest);
      for (const zero of form.zeros) include(parts, opposite, factorsOf(zero));
      const cancelled = this.#cancelled(parts, side, factor);
      if (cancelled) return cancelled;
    }
    return undefined;
  }

  /** Takes a multiple of `zero`, which belongs on one side, off the other. False if it has none. */
  #cancelOne(parts: Parts, side: Side, zero: Node): boolean {
    if (zero.op === "literal") return false;
    const others = parts[OPPOSITE[side]];
    const matches = others.flatMap((other, place) => {
      const proportion = other.level === zero.level && proportionOf(this.graph, other, zero);
      return proportion ? [{ ...proportion, place }] : [];
    });
    const match = matches.find(({ holds }) => !holds) ?? matches.at(-1);
    if (!match) return false;
    others[match.place] = match.ratio;
    if (match.holds) this.conditions.push(match.holds);
    return true;
  }

  /** x log x and x log(K/x) are 0 at x = 0. */
  #withLogarithmAtZero(node: Node, { above }: Product): Node {
    const { graph } = this;
    const logarithms = above.filter(({ op }) => op === "log" || op === "log10");
    const inside = logarithms.map(({ args }) => factorsOf(args[0]));
    const x = above.find(
      (factor) =>
        factor.level === Level.State &&
        inside.some((product) => [...product.above, ...product.below].includes(factor)),
    );
    if (!x) return node;
    const zero = graph.literal(0);
    const stable = graph.apply("select", graph.apply("equal", x, zero), zero, node);
    this.seams.add(stable);
    return stable;
  }
}

/** The same expressions, in forms that hold at their removable singularities. */
export function withoutSingularities(
  graph: Graph,
  roots: readonly Node[],
  seams: Set<Node>,
): Node[] {
  const forms = new VanishingForms(graph, seams);
  const canceller = new Canceller(graph, forms, seams);
  // Most products have no such factor, and this spares them the search.
  const suspects = new Set<Node>();
  return rewrite(graph, roots, (node, original) => {
    const stable = forms.meet(node, original);
    if (!isProduct(node)) {
      if (forms.maySplit(stable)) suspects.add(stable);
      return stable;
    }
    const isSuspect = node.args.some((arg) => suspects.has(arg));
    if (!isSuspect) return isShare(node) ? withShareOfNothing(graph, node) : node;
    const cancelled = canceller.stabilise(node);
    suspects.add(cancelled);
    return cancelled;
  });
}
