import { ROUNDOFF } from "../../interface.js";
import { seriesFunctions } from "./series.js";
import { shaders } from "./shaders.generated.js";

export type GpuPrecision = "f32" | "df64";

/** `guarded` hides the steps of error-free operations from a compiler that would simplify them away. `plain` is faster. */
export type Form = "plain" | "guarded";

const LANE_TYPES = ["lane", "laneBits", "laneInt", "mask"];

/** The same source for four lanes: each type and function that it declares gets the suffix 4. */
function fourLanes(source: string): string {
  const declared = Array.from(source.matchAll(/\b(?:fn|struct|alias) (\w+)/g), (match) => match[1]);
  const names = new Set([...LANE_TYPES, ...declared]);
  return source.replace(/\w+/g, (word) => (names.has(word) ? `${word}4` : word));
}

/** The WGSL that defines `real`, `wide` and their operations, for one lane and for four. Every kernel is written against it. */
export function prelude(precision: GpuPrecision, form: Form): string {
  const series = seriesFunctions(ROUNDOFF[precision], precision === "df64");
  const files = [
    shaders.bits,
    shaders.pair,
    shaders[precision],
    shaders.compare,
    series,
    shaders.exponential,
    shaders.trigonometric,
  ];
  // Removed from the text, not defined as an identity: inlining so many calls would slow compilation.
  const oneLane = files.join("\n").replace(/\bkept\(/g, form === "guarded" ? "opaque(" : "(");
  const roundoff = `const ROUNDOFF: f32 = ${ROUNDOFF[precision].toExponential()};`;
  return [
    shaders.lanes,
    roundoff,
    oneLane,
    fourLanes(oneLane),
    shaders[`stages-${precision}`],
    "",
  ].join("\n");
}
