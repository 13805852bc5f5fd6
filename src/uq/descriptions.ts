// What a model's inputs stand for, in words that a chemist knows.
import { factorsOf } from "../model/expressions/products.js";
import { namesUsed, tokenize } from "../model/expressions/tokens.js";
import { scaledBy } from "../model/factors.js";
import { asDecimal } from "../model/mechanism/decimal.js";
import { formatEquation } from "../model/reactions.js";
import type { Model, Reaction } from "../model/spec.js";
import { systemOf } from "../model/system/system.js";

/** Its own, or else one in which the states that are factors of its rate are the reactants. */
export function equationOf(model: Model, { equation, change }: Reaction, index: number): string {
  if (equation !== undefined) return equation;
  const { above } = factorsOf(systemOf(model).equations.rates[index]);
  const inRate = above.filter(({ op }) => op === "state").map(({ value }) => model.states[value]);
  // The graph sorts a product's factors, so the author's order is taken from `change`.
  const written = Object.keys(change).filter((name) => inRate.includes(name));
  const reactants = new Map(written.map((name) => [name, 0]));
  for (const name of inRate) reactants.set(name, (reactants.get(name) ?? 0) + 1);
  const products = new Map(reactants);
  for (const [name, count = 0] of Object.entries(change)) {
    if (count < 0 && !reactants.has(name)) reactants.set(name, -count);
    else products.set(name, (products.get(name) ?? 0) + count);
  }
  const made = [...products].filter(([, count]) => count !== 0);
  return formatEquation(
    [...reactants],
    made.map(([name, count]) => [name, asDecimal(count)]),
  );
}

/** For each name, the positions of the reactions whose rates have it. */
function usersOf(reactions: readonly Reaction[]): Map<string, number[]> {
  const users = new Map<string, number[]>();
  for (const [i, { rate }] of reactions.entries())
    for (const name of new Set(namesUsed(tokenize(String(rate), "")))) {
      if (!users.has(name)) users.set(name, []);
      users.get(name)?.push(i);
    }
  return users;
}

/**
 * The model's own descriptions, and one for each of its parameters that is a multiplier: the
 * equation of the reaction whose rate, or rate constant, it scales.
 */
export function descriptionsOf(model: Model): Map<string, string> {
  const { spec } = model;
  const { reactions = [] } = spec;
  const descriptions = new Map(Object.entries(spec.descriptions ?? {}));
  const scaled = scaledBy(
    spec,
    model.parameters.filter((input) => !descriptions.has(input)),
  );
  if (scaled.size === 0) return descriptions;
  const users = usersOf(reactions);
  for (const [input, name] of scaled) {
    const positions = users.get(input) ?? users.get(name) ?? [];
    const [first] = positions;
    const others = positions.length > 1 ? `, and ${positions.length - 1} more` : "";
    const description =
      first === undefined
        ? descriptions.get(name)
        : equationOf(model, reactions[first], first) + others;
    if (description !== undefined) descriptions.set(input, description);
  }
  return descriptions;
}
