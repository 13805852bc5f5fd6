import type { Reaction } from "../spec.js";
import type { Equation } from "./equation.js";
import { asFactor } from "./expression.js";
import { tidy } from "./initial.js";

/** An equation as a reaction by mass action. Species that are not among `states` enter the rate, but do not change. */
export function reactionOf(
  { name, reactants, products }: Equation,
  coefficient: string,
  states: ReadonlyMap<string, unknown>,
): Reaction {
  const change = new Map<string, number>();
  for (const [terms, sign] of [
    [reactants, -1],
    [products, 1],
  ] as const) {
    for (const { species, count } of terms)
      if (states.has(species.name))
        change.set(species.name, tidy((change.get(species.name) ?? 0) + sign * count));
  }
  const factors = reactants.map(({ species, count }) =>
    count === 1 ? species.name : `${species.name}^${count}`,
  );
  return {
    ...(name && { name }),
    rate: [asFactor(coefficient), ...factors].join("*"),
    change: Object.fromEntries([...change].filter(([, count]) => count !== 0)),
  };
}
