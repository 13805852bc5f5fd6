// The outputs rate(REACTION), production(STATE) and loss(STATE).
import type { OfName } from "../model/expressions/functions.js";
import { Level, schedule, type Node } from "../model/expressions/graph.js";
import { isSum } from "../model/expressions/products.js";
import { reactionsByName } from "../model/reactions.js";
import type { System } from "../model/system/system.js";

/** A part of a derivative: `weight` times `node`. */
interface Term {
  readonly node: Node;
  readonly weight: number;
}

/** Operations through which a rate can change its sign, and those that hide what is inside. */
const SIGNED = ["sub", "neg", "sin", "cos", "tan", "tanh", "atan", "log", "log10", "log1p"];
const NEVER_NEGATIVE = ["exp", "pow", "sqrt", "abs"];

/** Whether a rate is more than a product of amounts and coefficients, as a reversible one is. */
function mayRunBackward(rate: Node): boolean {
  const isClosed = ({ op, level }: Node): boolean =>
    level <= Level.Member || NEVER_NEGATIVE.includes(op);
  const isSigned = (node: Node): boolean => SIGNED.includes(node.op) && !isClosed(node);
  return schedule([rate], isClosed).some(isSigned);
}

/** What a sum adds and subtracts. */
function termsIn(sum: Node): Term[] {
  const isOpened = (node: Node): boolean => isSum(node) || node.op === "neg";
  const weights = new Map([[sum, 1]]);
  const terms: Term[] = [];
  for (const node of schedule([sum], (inner) => !isOpened(inner)).reverse()) {
    const weight = weights.get(node) ?? 0;
    if (!isOpened(node)) terms.push({ node, weight });
    for (const [i, arg] of isOpened(node) ? node.args.entries() : []) {
      const isSubtracted = node.op === "neg" || (node.op === "sub" && i === 1);
      weights.set(arg, (weights.get(arg) ?? 0) + (isSubtracted ? -weight : weight));
    }
  }
  return terms;
}

/** The sum of the terms that raise a state, for the `side` 1, or of those that lower it, for −1. */
function budgetOf({ spec, equations }: System, state: string, side: number): Node | undefined {
  const { graph, rates, ownDerivatives, scales } = equations;
  const own = ownDerivatives[Object.keys(spec.states).indexOf(state)];
  if (!own) return undefined;
  const zero = graph.literal(0);
  let total = zero;
  function add({ node, weight }: Term, hasEitherSign: boolean): void {
    if (!hasEitherSign && side * weight < 0) return;
    const term = graph.apply("mul", graph.literal(side * weight), node);
    total = graph.apply("add", total, hasEitherSign ? graph.apply("max", term, zero) : term);
  }
  for (const term of termsIn(own)) add(term, true);
  for (const [i, { change }] of (spec.reactions ?? []).entries()) {
    const weight = Object.hasOwn(change, state) && change[state];
    if (!weight) continue;
    const scale = scales[i].get(state);
    if (scale) add({ node: graph.apply("mul", scale, rates[i]), weight }, true);
    else add({ node: rates[i], weight }, mayRunBackward(rates[i]));
  }
  return total;
}

export function budgetFunctions(system: System): [string, OfName][] {
  if (system.functions) return [];
  const { graph, rates } = system.equations;
  const reactions = (): Map<string, number[]> =>
    system.once("reactions", () => reactionsByName(system.spec));
  const rateOf = (name: string): Node | undefined =>
    reactions()
      .get(name)
      ?.map((i) => rates[i])
      .reduce((a, b) => graph.apply("add", a, b));
  const ofState = (side: number): OfName => ({
    kind: "ofName",
    noun: "state",
    names: () => Object.keys(system.spec.states),
    of: (state) => budgetOf(system, state, side),
  });
  return [
    ["rate", { kind: "ofName", noun: "reaction", names: () => reactions().keys(), of: rateOf }],
    ["production", ofState(1)],
    ["loss", ofState(-1)],
  ];
}
