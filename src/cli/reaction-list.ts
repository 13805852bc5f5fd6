// A model's reactions, as `inspect` lists them.
import { InputError, show, suggestion } from "../model/errors.js";
import { factorsOf } from "../model/expressions/products.js";
import { namesUsed, tokenize } from "../model/expressions/tokens.js";
import { asDecimal } from "../model/mechanism/decimal.js";
import { formatEquation, nameByPosition } from "../model/reactions.js";
import type { Model, Reaction } from "../model/spec.js";
import { systemOf } from "../model/system/system.js";

/** Longer equations do not widen the column. */
const EQUATION_WIDTH = 44;

/** Its own, or else one in which the states that are factors of its rate are the reactants. */
function equationOf(model: Model, { equation, change }: Reaction, index: number): string {
  if (equation !== undefined) return equation;
  const { above } = factorsOf(systemOf(model).equations.rates[index]);
  const reactants = new Map<string, number>();
  for (const { value } of above.filter(({ op }) => op === "state"))
    reactants.set(model.states[value], (reactants.get(model.states[value]) ?? 0) + 1);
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

function involves(
  { rate, change }: Reaction,
  equation: string,
  species: readonly string[],
): boolean {
  const inRate = namesUsed(tokenize(String(rate), ""));
  const names = [...equation.split(" "), ...Object.keys(change), ...inRate];
  return species.some((name) => names.includes(name));
}

function checkSpecies({ states, parameters, spec }: Model, species: readonly string[]): void {
  const known = [...states, ...parameters, ...Object.keys(spec.definitions ?? {})];
  const unknown = species.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError(
      "--species",
      `${show(unknown)} is not in the model.${suggestion(unknown, known)}`,
    );
}

/** The name, equation and rate of each. With `species`, only those that have one of them. */
export function reactionLines(model: Model, species?: readonly string[]): string[] {
  if (species) checkSpecies(model, species);
  const rows = (model.spec.reactions ?? []).flatMap((reaction, i) => {
    const equation = equationOf(model, reaction, i);
    if (species && !involves(reaction, equation, species)) return [];
    return { name: reaction.name ?? nameByPosition(i), equation, rate: String(reaction.rate) };
  });
  const nameWidth = rows.reduce((most, { name }) => Math.max(most, name.length), 0);
  const longest = rows.reduce((most, { equation }) => Math.max(most, equation.length), 0);
  const width = Math.min(longest, EQUATION_WIDTH);
  return rows.map(({ name, equation, rate }) =>
    `  ${name.padEnd(nameWidth)}  ${equation.padEnd(width)}  ${rate}`.replace(/\p{Cc}/gu, " "),
  );
}
