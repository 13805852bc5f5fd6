// Warns of a law that gives a negative value to a rate, or to a state that cannot have one.
import type { Request } from "../job/request.js";
import { TRAIT } from "../backends/interface.js";
import { MemberSetup, memberStartOf } from "../member/setup.js";
import { listFirst } from "../model/errors.js";
import type { Node } from "../model/expressions/graph.js";
import { factorsOf, isSum } from "../model/expressions/products.js";
import { scaledBy } from "../model/factors.js";
import type { Model } from "../model/spec.js";
import { systemOf } from "../model/system/system.js";
import type { Design } from "./design.js";
import type { Varied } from "./vary.js";

type Defaults = Pick<Request, "job" | "inputs">;

/** Of a larger study, only so many members are looked at. */
const MOST_MEMBERS = 4096;
/** No sampler gets further into a tail. */
const LEAST_PROBABILITY = 2 ** -53;
const NAMES_SHOWN = 4;

function givesNegative(
  { points, at }: Varied,
  valueFor: (member: number) => number,
  size: number,
): boolean {
  if (points !== undefined) {
    // A longer grid than that is evenly spaced, so its least value is at an end.
    const first = Array.from({ length: Math.min(points, MOST_MEMBERS) }, (_, i) => at(i));
    return [...first, at(points - 1)].some((value) => value < 0);
  }
  if (at(LEAST_PROBABILITY) >= 0) return false;
  for (let member = 0; member < Math.min(size, MOST_MEMBERS); member++)
    if (valueFor(member) < 0) return true;
  return size > MOST_MEMBERS && at(1 / size) < 0;
}

/** The factors of those terms of a state's derivative that take it away in proportion to itself. */
function factorsOfLosses(derivative: Node, state: number): Node[] {
  const found: Node[] = [];
  const seen = new Set<Node>();
  const open: [node: Node, sign: number][] = [[derivative, 1]];
  for (const [node, sign] of open) {
    if (seen.has(node)) continue;
    seen.add(node);
    if (isSum(node)) {
      open.push([node.args[0], sign], [node.args[1], node.op === "sub" ? -sign : sign]);
      continue;
    }
    const { above, below, sign: own } = factorsOf(node);
    const factors = [...above, ...below];
    const minuses = factors.filter(({ op, value }) => op === "literal" && value < 0).length;
    const hasState = above.some(({ op, value }) => op === "state" && value === state);
    if (hasState && sign * own * (-1) ** minuses < 0) found.push(...factors);
  }
  return found;
}

/** The multipliers, and the parameters that are positive factors of a reaction's rate or a loss. */
function ratesOf(model: Model): string[] {
  const { rates, rhs } = systemOf(model).equations;
  const factors = [
    ...rates.map(factorsOf).flatMap(({ above, below }) => [...above, ...below]),
    ...rhs.flatMap(factorsOfLosses),
  ];
  const indices = new Set(factors.filter(({ op }) => op === "parameter").map(({ value }) => value));
  const defaults = Object.values(model.spec.parameters ?? {});
  const multipliers = scaledBy(model.spec, model.parameters);
  return model.parameters.filter(
    (name, i) => defaults[i] > 0 && (indices.has(i) || multipliers.has(name)),
  );
}

/** Those that cannot become negative from the model's own values. */
function nonNegativeStates(model: Model, { job, inputs }: Defaults): string[] {
  const setup = new MemberSetup(job, undefined);
  const member = memberStartOf(job, inputs, 0);
  setup.setState(member, inputs);
  setup.setTraits(member);
  return model.states.filter((_, i) => setup.traits[i] & TRAIT.nonNegative);
}

export function signWarnings(
  model: Model,
  defaults: Defaults,
  varied: readonly Varied[],
  design: Design,
): string[] {
  const negative = varied.filter((input, i) =>
    givesNegative(input, design.inputs[i].valueFor, design.size),
  );
  if (negative.length === 0) return [];
  const kinds = {
    "a rate": ratesOf(model),
    "a state that cannot have one": nonNegativeStates(model, defaults),
  };
  return Object.entries(kinds).flatMap(([kind, names]) => {
    const laws = negative
      .filter(({ name }) => names.includes(name))
      .map(({ name, text }) => `${name} = ${text}`);
    if (laws.length === 0) return [];
    return (
      `Some members give a negative value to ${kind}: ${listFirst(laws, NAMES_SHOWN)}. ` +
      "lognormal and loguniform stay positive, and so does truncnormal(mean,sd,0,inf)."
    );
  });
}
