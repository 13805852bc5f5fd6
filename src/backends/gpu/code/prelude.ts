// The arithmetic that every kernel is written against, from shaders/arithmetic/.
import { ROUNDOFF } from "../../interface.js";
import { seriesFunctions } from "./series.js";
import { shaders } from "./shaders.generated.js";

export type GpuPrecision = "f32" | "df64";

/**
 * `guarded` hides the steps of error-free operations from a compiler that would simplify them away.
 * `plain` is faster.
 */
export type Form = "plain" | "guarded";

/** The types that lanes.wgsl declares both for one lane and for four. */
const LANE_TYPES = ["lane", "laneBits", "laneInt", "mask"];

/** Replaces each word of some WGSL that is not in a comment. */
function replaceWords(source: string, replacement: (word: string) => string): string {
  return source.replace(/(\/\/.*)|\w+/g, (word, comment?: string) => comment ?? replacement(word));
}

/** The same source for four lanes: each type and function that it declares gets the suffix 4. */
function forFourLanes(source: string): string {
  const names = new Set(LANE_TYPES);
  for (const [, name] of source.matchAll(/^(?:fn|struct|alias) (\w+)/gm)) names.add(name);
  return replaceWords(source, (word) => (names.has(word) ? `${word}4` : word));
}

/**
 * In the plain form `guard` is removed from the text, and not defined as an identity: inlining so
 * many calls would slow compilation.
 */
function inForm(source: string, form: Form): string {
  const guard = form === "guarded" ? "opaque" : "";
  return replaceWords(source, (word) => (word === "guard" ? guard : word));
}

/** The WGSL that defines `real`, `wide` and their operations, for one lane and for four. */
export function prelude(precision: GpuPrecision, form: Form): string {
  const files = [
    shaders["arithmetic/bits"],
    shaders["arithmetic/pair"],
    shaders[`arithmetic/${precision}`],
    shaders["arithmetic/compare"],
    seriesFunctions(ROUNDOFF[precision], precision === "df64"),
    shaders["arithmetic/exponential"],
    shaders["arithmetic/trigonometric"],
  ];
  const oneLane = inForm(files.join("\n"), form);
  return [
    shaders["arithmetic/lanes"],
    `const ROUNDOFF: f32 = ${ROUNDOFF[precision].toExponential()};\n`,
    oneLane,
    forFourLanes(oneLane),
    shaders[`arithmetic/${precision}-lanes`],
  ].join("\n");
}
