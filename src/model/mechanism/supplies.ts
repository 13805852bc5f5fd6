// Names that have a meaning where neither a mechanism nor its model gives them one.
import type { Equation } from "./equation.js";
import type { Excerpt, Place } from "./excerpt.js";
import { PHOTOLYSIS } from "./photolysis.js";

export interface Supply {
  readonly name: string;
  readonly source: Excerpt;
}

/** What mechanisms call the number density of air, in the order of preference. */
export const NAMES_OF_AIR = ["M", "C_M", "NUMDEN", "AIR"];

export const MIXING_RATIOS = new Map([
  ["ppm", "1e-6"],
  ["ppb", "1e-9"],
  ["ppt", "1e-12"],
]);

const PHOTOLYSIS_NAMES = new Map(Object.keys(PHOTOLYSIS).map((name) => [name.toLowerCase(), name]));

export function isPhotolysis(name: string): boolean {
  return PHOTOLYSIS_NAMES.has(name.toLowerCase());
}

/** `key` is in small letters, `place` is where it is first used, and `air` is one of its names. */
export function supplyFor(
  key: string,
  place: Place,
  equations: readonly Equation[],
  air: string | undefined,
): Supply | undefined {
  const photolysis = PHOTOLYSIS_NAMES.get(key);
  if (photolysis) return { name: photolysis, source: { ...place, text: PHOTOLYSIS[photolysis] } };
  const share = MIXING_RATIOS.get(key);
  if (share && air) return { name: key, source: { ...place, text: `${share}*${air}` } };
  const number = Number(/^rconst_(\d+)$/.exec(key)?.[1]);
  const equation = equations[number - 1];
  return equation && { name: `RCONST_${number}`, source: equation.coefficient };
}
