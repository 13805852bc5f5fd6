import { formatEquation } from "../reactions.js";
import type { Reaction } from "../spec.js";
import type { Equation, Term } from "./equation.js";
import { asFactor } from "./expression.js";
import { asDecimal } from "./decimal.js";

/**
 * An equation as a reaction by mass action. Species that are not among `states` enter the rate, but
 * do not change.
 */
export function reactionOf(
  { name, reactants, products, needsLight }: Equation,
  coefficient: string,
  states: ReadonlyMap<string, unknown>,
): Reaction {
  const change = new Map<string, number>();
  const add = (species: string, count: number): void => {
    if (states.has(species)) change.set(species, asDecimal((change.get(species) ?? 0) + count));
  };
  for (const { species, count } of reactants) add(species.name, -count);
  for (const { species, count } of products) add(species.name, count);
  const factors = reactants.map(({ species, count }) =>
    count === 1 ? species.name : `${species.name}^${count}`,
  );
  const named = ({ species, count }: Term): [string, number] => [species.name, count];
  const consumed = reactants.map(named);
  if (needsLight) consumed.push(["hv", 1]);
  return {
    ...(name && { name }),
    equation: formatEquation(consumed, products.map(named)),
    rate: [asFactor(coefficient), ...factors].join("*"),
    change: Object.fromEntries([...change].filter(([, count]) => count !== 0)),
  };
}
