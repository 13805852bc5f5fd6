// The arithmetic that every kernel is written against, from shaders/arithmetic/.
import { ROUNDOFF } from "../../interface.js";
import { seriesFunctions } from "./series.js";
import { shaders } from "./shaders.generated.js";

export type GpuPrecision = "f32" | "df64";

/** Words in a real. */
export const REAL_WORDS: Readonly<Record<GpuPrecision, number>> = { f32: 1, df64: 2 };

/**
 * `guarded` hides the steps of error-free operations from a compiler that would simplify them away.
 * `plain` is faster.
 */
export type Form = "plain" | "guarded";

/** Replaces each word of some WGSL that is not in a comment. */
function replaceWords(source: string, replacement: (word: string) => string): string {
  return source.replace(/(\/\/.*)|\w+/g, (word, comment?: string) => comment ?? replacement(word));
}

/**
 * In the plain form `guard` is removed from the text, and not defined as an identity: inlining so
 * many calls would slow compilation.
 */
function inForm(source: string, form: Form): string {
  const guard = form === "guarded" ? "opaque" : "";
  return replaceWords(source, (word) => (word === "guard" ? guard : word));
}

/** The WGSL that defines `real`, `wide` and their operations. */
export function prelude(precision: GpuPrecision, form: Form): string {
  const files = [
    shaders["arithmetic/constants"],
    `const ROUNDOFF: f32 = ${ROUNDOFF[precision].toExponential()};\n`,
    shaders["arithmetic/bits"],
    shaders["arithmetic/pair"],
    shaders[`arithmetic/${precision}`],
    shaders["arithmetic/compare"],
    seriesFunctions(ROUNDOFF[precision], precision === "df64"),
    shaders["arithmetic/exponential"],
    shaders["arithmetic/trigonometric"],
  ];
  return inForm(files.join("\n"), form);
}
