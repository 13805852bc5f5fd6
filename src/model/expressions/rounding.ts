import { branchOf, isBranch, partial } from "./derivative.js";
import { Level, schedule, type Graph, type Node } from "./graph.js";
import { isStepwise } from "./operations.js";

/**
 * What a flush to zero can lose, in units of roundoff: f32's least normal number over the roundoff
 * of paired f32. It errs on the safe side for single f32.
 */
const UNDERFLOW = 1e-24;

/** Operations take turns with this many random numbers. */
const RANDOM_NUMBERS = 61;

/** Multiplying by this, and taking away the difference, rounds an f64 to f32's 24 bits. */
const SPLITTER = 2 ** 29 + 1;
/** An error that is known counts for this many of f32's roundoffs, beside the random ones. */
const KNOWN_WEIGHT = 1.8 * 2 ** 24;

/** A node's rounding error in units of roundoff, as the sum of three parts. */
interface Rounding {
  /** The share of the node's value that is lost for certain, in the rounding of constants. */
  readonly known: Node;
  /** Whether there is also an error of about one roundoff of its value. */
  readonly relative: boolean;
  /** The rest, which cancellation and underflow add. */
  readonly excess: Node;
}

/** Whether an error is a random sample with a sign, or a bound on its size. */
type Measure = "sample" | "bound";

/**
 * Operations that keep a small relative error of an argument a small relative error of the result.
 */
const WELL_CONDITIONED = new Set<string>(["mul", "div", "sqrt", "tanh", "atan"]);
const CAN_UNDERFLOW = new Set<string>(["mul", "div", "exp", "pow"]);

function measureOf(node: Node): Measure {
  return node.level === Level.State ? "sample" : "bound";
}

/** Below the level of time a value is made in f64, or in pairs, and rounded once. */
function isRoundedOnce(node: Node): boolean {
  return node.level < Level.Time;
}

/**
 * For each derivative, an expression for a sample of the error of evaluating it in the GPU's
 * arithmetic, in units of roundoff. This running error analysis sees what no look at the result
 * can: cancellation inside an expression, rounded states and parameters, and an underflow that a
 * later factor magnifies.
 *
 * Where states are involved, each rounding gets a random factor and keeps its sign, so that errors
 * cancel as real ones do: a rate's error breaks no conservation law. The factors are read as states
 * past the last. Functions of time alone get a bound, which needs none. The rounding of a constant
 * is the same at every step, and so adds up most; it is not sampled but worked out, for f32. For
 * pairs it serves as one more sample.
 */
export function roundingOf(graph: Graph, rhs: readonly Node[]): Node[] {
  const analysis = new RoundingAnalysis(graph, rhs.length);
  for (const node of schedule(rhs, isRoundedOnce)) analysis.add(node);
  return rhs.map((node) => analysis.wholeError(node, "sample"));
}

class RoundingAnalysis {
  private readonly zero: Node;
  private readonly underflow: Node;
  private readonly exact: Rounding;
  private readonly roundings = new Map<Node, Rounding>();
  /** Which of the random numbers each node uses. */
  private readonly randomIndices = new Map<Node, number>();

  constructor(
    private readonly graph: Graph,
    private readonly stateCount: number,
  ) {
    this.zero = graph.literal(0);
    this.underflow = graph.literal(UNDERFLOW);
    this.exact = { known: this.zero, relative: false, excess: this.zero };
  }

  /** Analyses a node whose arguments have been added. */
  add(node: Node): void {
    this.roundings.set(node, this.#analyse(node));
  }

  /** All three parts of a node's error. A bound leaves out the known one, which has a sign. */
  wholeError(node: Node, measure: Measure): Node {
    const { graph, zero } = this;
    const { known, relative, excess } = this.#of(node);
    const own = relative ? this.#relativeError(node) : zero;
    const error = this.#measured(node, graph.apply("add", own, excess), measure);
    if (measure === "bound" || known === zero) return error;
    return graph.apply("add", error, graph.apply("mul", known, node));
  }

  #excessError(node: Node, measure: Measure): Node {
    return this.#measured(node, this.#of(node).excess, measure);
  }

  #relativeError(node: Node): Node {
    return measureOf(node) === "sample"
      ? this.#randomised(node, node)
      : this.graph.apply("abs", node);
  }

  /** Turns a node's error from a bound into a sample, where one is wanted. */
  #measured(node: Node, error: Node, measure: Measure): Node {
    const needsSign = measure === "sample" && measureOf(node) === "bound";
    return needsSign && error !== this.underflow ? this.#randomised(node, error) : error;
  }

  /** A value times the node's own random factor. */
  #randomised(node: Node, value: Node): Node {
    const { graph, randomIndices } = this;
    const index = randomIndices.get(node) ?? randomIndices.size % RANDOM_NUMBERS;
    randomIndices.set(node, index);
    if (value === this.zero) return value;
    return graph.apply("mul", value, graph.state(this.stateCount + index));
  }

  #of(node: Node): Rounding {
    return this.roundings.get(node) ?? this.exact;
  }

  #analyse(node: Node): Rounding {
    if (node === this.zero || isStepwise(node.op)) return this.exact;
    if (node.op === "state") return { ...this.exact, relative: true };
    if (isRoundedOnce(node)) return this.#ofRoundedOnce(node);
    return isBranch(node.op) ? this.#ofBranch(node) : this.#ofSmooth(node);
  }

  #ofRoundedOnce(node: Node): Rounding {
    const cannotUnderflow = node.op === "literal" && Math.abs(node.value) > UNDERFLOW;
    return {
      known: node.level <= Level.Piece ? this.#shareLostIn(node) : this.zero,
      relative: true,
      excess: cannotUnderflow ? this.zero : this.underflow,
    };
  }

  /** What rounding to f32 does to a constant, as a share of it. */
  #shareLostIn(constant: Node): Node {
    const { graph } = this;
    const scaled = graph.apply("mul", constant, graph.literal(SPLITTER));
    const rounded = graph.apply("sub", scaled, graph.apply("sub", scaled, constant));
    const lost = graph.apply("sub", rounded, constant);
    const share = graph.apply("div", lost, constant);
    const weighted = graph.apply("mul", share, graph.literal(KNOWN_WEIGHT));
    return graph.apply("select", lost, weighted, this.zero);
  }

  #ofBranch(node: Node): Rounding {
    const { condition, ifTrue, ifFalse } = branchOf(this.graph, node);
    const first = this.#excessError(ifTrue, measureOf(node));
    const second = this.#excessError(ifFalse, measureOf(node));
    const excess = this.graph.apply("select", condition, first, second);
    return { known: this.zero, relative: true, excess };
  }

  #ofSmooth(node: Node): Rounding {
    const { op } = node;
    const carried = this.#carriedInto(node);
    return {
      known: this.#knownShare(node),
      relative: op !== "neg" && op !== "abs",
      excess: CAN_UNDERFLOW.has(op) ? this.graph.apply("add", carried, this.underflow) : carried,
    };
  }

  /** The errors of a node's arguments, each times the node's slope by that argument. */
  #carriedInto(node: Node): Node {
    const { graph } = this;
    const measure = measureOf(node);
    let sum = this.zero;
    node.args.forEach((arg, i) => {
      const error = WELL_CONDITIONED.has(node.op)
        ? this.#excessError(arg, measure)
        : this.wholeError(arg, measure);
      // The slope by an exponent takes the logarithm of the base, which may be negative if the
      // exponent is the same at every state.
      const isFixedExponent = node.op === "pow" && i === 1 && isRoundedOnce(arg);
      if (error === this.zero || isFixedExponent) return;
      const slope = partial(graph, node, i);
      const factor = measure === "sample" ? slope : graph.apply("abs", slope);
      sum = graph.apply("add", sum, graph.apply("mul", factor, error));
    });
    return sum;
  }

  /** Relative errors add up in a product, and subtract in a quotient. */
  #knownShare({ op, args: [a, b] }: Node): Node {
    if (op !== "mul" && op !== "div") return this.zero;
    return this.graph.apply(op === "mul" ? "add" : "sub", this.#of(a).known, this.#of(b).known);
  }
}
