import { branches, partial } from "./derivative.js";
import { Level, schedule, type Graph, type Node } from "./graph.js";
import { isStepwise } from "./operations.js";

/**
 * What a flush to zero can lose, in units of roundoff: f32's least normal number over the roundoff of paired f32.
 * It errs on the safe side for single f32.
 */
const UNDERFLOW = 1e-24;

/** Operations take turns with this many random numbers. */
const RANDOM_NUMBERS = 61;

/** Multiplying by this, and taking away the difference, rounds an f64 to f32's 24 bits. */
const SPLITTER = 2 ** 29 + 1;
/** An error that is known counts for this many of f32's roundoffs, beside the random ones. */
const KNOWN_WEIGHT = 1.8 * 2 ** 24;

/** A node's rounding error in units of roundoff: a `known` share of its own value, another if `relative`, and `excess`. */
interface Rounding {
  readonly known: Node;
  readonly relative: boolean;
  readonly excess: Node;
}

/** Operations that keep a small relative error of an argument a small relative error of the result. */
const WELL_CONDITIONED = new Set<string>(["mul", "div", "sqrt", "tanh", "atan"]);
const CAN_UNDERFLOW = new Set<string>(["mul", "div", "exp", "pow"]);

/**
 * For each derivative, an expression for a sample of the error of evaluating it in the GPU's arithmetic, in units of
 * roundoff. This running error analysis sees what no look at the result can: cancellation inside an expression,
 * rounded states and parameters, and an underflow that a later factor magnifies.
 *
 * Where states are involved, each rounding gets a random factor and keeps its sign, so that errors cancel as real ones
 * do: a rate's error breaks no conservation law. The factors are read as states past the last. Functions of time alone
 * get a bound, which needs none. The rounding of a constant is the same at every step, and so adds up most; it is not
 * sampled but worked out, for f32. For pairs it serves as one more sample.
 */
export function roundingOf(graph: Graph, rhs: readonly Node[]): Node[] {
  const g = graph.apply.bind(graph);
  const zero = graph.literal(0);
  const underflow = graph.literal(UNDERFLOW);
  const exact: Rounding = { known: zero, relative: false, excess: zero };
  const roundings = new Map<Node, Rounding>();
  const turns = new Map<Node, number>();
  const of = (node: Node): Rounding => roundings.get(node) ?? exact;
  const isSigned = (node: Node): boolean => node.level === Level.State;
  // Below the level of time a value is made in f64, or in pairs, and rounded once.
  const roundedOnce = (node: Node): boolean => node.level < Level.Time;

  const scattered = (node: Node, value: Node): Node => {
    if (!turns.has(node)) turns.set(node, turns.size % RANDOM_NUMBERS);
    return value === zero
      ? zero
      : g("mul", value, graph.state(rhs.length + (turns.get(node) as number)));
  };

  const shareLostIn = (constant: Node): Node => {
    const scaled = g("mul", constant, graph.literal(SPLITTER));
    const lost = g("sub", g("sub", scaled, g("sub", scaled, constant)), constant);
    return g("select", lost, g("mul", g("div", lost, constant), graph.literal(KNOWN_WEIGHT)), zero);
  };

  /** The error of a node, with or without its relative part, as a sample or as a bound. */
  const errorOf = (node: Node, whole: boolean, signed: boolean): Node => {
    const { known, relative, excess } = of(node);
    const own =
      !whole || !relative ? zero : isSigned(node) ? scattered(node, node) : g("abs", node);
    const error = g("add", own, excess);
    const sample =
      signed && !isSigned(node) && error !== underflow ? scattered(node, error) : error;
    return signed && whole && known !== zero ? g("add", sample, g("mul", known, node)) : sample;
  };

  const roundingIn = (node: Node): Rounding => {
    const { op, args } = node;
    const signed = isSigned(node);
    if (node === zero || isStepwise(op)) return exact;
    if (op === "state") return { ...exact, relative: true };
    if (roundedOnce(node))
      return {
        known: node.level <= Level.Piece ? shareLostIn(node) : zero,
        relative: true,
        excess: op === "literal" && Math.abs(node.value) > UNDERFLOW ? zero : underflow,
      };
    const sides = branches(graph, node);
    if (sides)
      return {
        known: zero,
        relative: true,
        excess: g(
          "select",
          sides[0],
          errorOf(sides[1], false, signed),
          errorOf(sides[2], false, signed),
        ),
      };
    const carried = args.reduce((sum, arg, i) => {
      const error = errorOf(arg, !WELL_CONDITIONED.has(op), signed);
      // An exponent that is the same at every state has no logarithm to take, and a negative base would have none.
      if (error === zero || (op === "pow" && i === 1 && roundedOnce(arg))) return sum;
      const slope = partial(graph, node, i);
      return g("add", sum, g("mul", signed ? slope : g("abs", slope), error));
    }, zero);
    const known =
      op === "mul" || op === "div"
        ? g(op === "mul" ? "add" : "sub", of(args[0]).known, of(args[1]).known)
        : zero;
    return {
      known,
      relative: op !== "neg" && op !== "abs",
      excess: CAN_UNDERFLOW.has(op) ? g("add", carried, underflow) : carried,
    };
  };

  for (const node of schedule(rhs, roundedOnce)) roundings.set(node, roundingIn(node));
  return rhs.map((node) => errorOf(node, true, true));
}
