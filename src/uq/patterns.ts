// Which inputs each key of a study's `vary` stands for.
import { checkObject } from "../model/check.js";
import { InputError, show, suggestion } from "../model/errors.js";
import { factorNames, reactionFactors, withoutInternal } from "../model/factors.js";
import type { Model } from "../model/spec.js";

/** The multipliers of the reactions whose names fit what is in the brackets. */
const OF_REACTIONS = /^rate\(\s*(.*?)\s*\)$/;

/** Whether a name fits a pattern, in which `*` stands for any text. */
function fits(name: string, pattern: string): boolean {
  const pieces = pattern.split("*");
  if (pieces.length === 1) return name === pattern;
  let from = pieces[0].length;
  for (const piece of pieces.slice(1, -1)) {
    const found = name.indexOf(piece, from);
    if (found === -1) return false;
    from = found + piece.length;
  }
  const last = pieces[pieces.length - 1];
  return name.startsWith(pieces[0]) && name.endsWith(last) && from <= name.length - last.length;
}

function namesFitting(key: string, offered: readonly string[], { spec }: Model): string[] {
  const reactions = OF_REACTIONS.exec(key)?.[1];
  if (reactions !== undefined)
    return [...reactionFactors(spec)].flatMap(([name, factor]) =>
      fits(name, reactions) ? factor : [],
    );
  if (key.includes("*")) return withoutInternal(offered, spec).filter((name) => fits(name, key));
  throw new InputError(
    "vary",
    offered.includes(`${key}_factor`)
      ? `${show(key)} is a definition or a reaction. Vary its multiplier, ${show(`${key}_factor`)}.`
      : `${show(key)} is not a parameter, a state or a multiplier of the model.` +
          suggestion(key, offered),
  );
}

/**
 * Each input that varies, with its key. A pattern passes over the inputs that are named on their
 * own, or are among the `fixed`.
 */
export function keysOfInputs(
  vary: unknown,
  model: Model,
  fixed: readonly string[],
): Map<string, string> {
  const entries = checkObject(vary, "vary");
  const offered = [...model.parameters, ...model.states, ...factorNames(model.spec)];
  const known = new Set(offered);
  const keyOf = new Map<string, string>();
  for (const key of Object.keys(entries)) {
    const fault = (reason: string): InputError => new InputError(`vary.${key}`, reason);
    if (known.has(key) && fixed.includes(key))
      throw fault("is also set to one value for all members. Keep one of the two.");
    const isFree = (name: string): boolean =>
      !Object.hasOwn(entries, name) && !fixed.includes(name);
    const names = known.has(key) ? [key] : namesFitting(key, offered, model).filter(isFree);
    if (names.length === 0)
      throw fault("the pattern fits no parameter, state or multiplier that is still free.");
    for (const name of names) {
      if (keyOf.has(name))
        throw fault(
          `${show(name)} also fits ${show(keyOf.get(name))}. Narrow one of the patterns.`,
        );
      keyOf.set(name, key);
    }
  }
  return keyOf;
}
