// A model's reactions, as `inspect` lists them.
import { InputError, show, suggestion } from "../model/errors.js";
import { namesUsed, tokenize } from "../model/expressions/tokens.js";
import { nameByPosition } from "../model/reactions.js";
import type { Model, Reaction } from "../model/spec.js";
import { equationOf } from "../uq/descriptions.js";

/** Longer equations do not widen the column. */
const EQUATION_WIDTH = 44;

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
