// The solver's messages speak of the library's options. A user of the command knows them as flags.
import { InputError } from "../model/errors.js";

/**
 * The options whose names are not also plain words. Text in quotes is the user's own, and stays.
 */
const MENTION =
  /"(?:[^"\\]|\\.)*"|(?<![\w-])(saveAt|fixedStep|firstStep|maxSteps?|stepsPerRound|linearSolver|chunkSize|[ra]tol)\b/g;

/** An option, perhaps with an index or a name after it: `rtol`, `saveAt[2]`, `set.k1`. */
const OPTION_PLACE = /^(\w+)(?:\[(\d+)\]|\.(.+))?/;

export function flagOf(option: string): string {
  if (option === "outputs") return "--output";
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

export function inFlagTerms(message: string): string {
  return message
    .replaceAll('audit: "all"', "--audit all")
    .replace(/backend: "([cg]pu)"/, "--backend $1")
    .replace(MENTION, (text, option?: string) => (option === undefined ? text : flagOf(option)));
}

/**
 * An error from `solve` with its place, such as `saveAt[2]` or `set.k1`, as a flag. Other errors
 * come back as they are.
 */
export function errorInFlagTerms(error: unknown, options: object): unknown {
  if (!(error instanceof InputError)) return error;
  const [, option, index, name] = OPTION_PLACE.exec(error.place) ?? [];
  if (option === undefined || !Object.hasOwn(options, option))
    return new InputError(error.place, inFlagTerms(error.reason));
  let place = flagOf(option);
  if (index !== undefined) place += `, value ${Number(index) + 1}`;
  if (name !== undefined) place += `, ${name}`;
  return new InputError(place, inFlagTerms(error.reason));
}
