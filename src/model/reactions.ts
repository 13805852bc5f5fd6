// What a model's reactions are called, and how they are shown.
import type { ModelSpec } from "./spec.js";

/** The name of a reaction that has none of its own. */
export function nameByPosition(index: number): string {
  return `R${index + 1}`;
}

/** The positions of the reactions that have each name. A given name wins over one by position. */
export function reactionsByName({ reactions = [] }: ModelSpec): Map<string, number[]> {
  const given = new Set(reactions.map(({ name }) => name));
  const byName = new Map<string, number[]>();
  for (const [i, reaction] of reactions.entries()) {
    const name = reaction.name ?? nameByPosition(i);
    if (reaction.name === undefined && given.has(name)) continue;
    if (byName.has(name)) byName.get(name)?.push(i);
    else byName.set(name, [i]);
  }
  return byName;
}

/** Names, each with how many there are of it. */
type Side = readonly (readonly [name: string, count: number])[];

function formatSide(side: Side): string {
  const terms = side.map(([name, count]) => {
    const size = Math.abs(count);
    return `${count < 0 ? "-" : "+"} ${size === 1 ? name : `${size} ${name}`}`;
  });
  return terms.join(" ").replace(/^\+ /, "");
}

/** Such as `NO + NO3 → 2 NO2`. */
export function formatEquation(reactants: Side, products: Side): string {
  return `${formatSide(reactants)} → ${formatSide(products)}`.trim();
}
