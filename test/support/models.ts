// Models that several test files share. Each new model costs seconds of compiling on a software
// adapter.
import type { ModelSpec } from "../../src/index.js";
import { problems, type ProblemName } from "../../src/problems/index.js";
import type { Tolerances } from "./numbers.js";

export const ADAPTIVE_ORDERS = [4, 6, 8, 10, 12, 14, 16];

/** y = y₀ exp(−k t). */
export const decay: ModelSpec = {
  parameters: { k: 1 },
  states: { y: 1 },
  derivatives: { y: "-k*y" },
  span: [0, 1],
};

/** y = 1 / (1 − p t). */
export const blowUp: ModelSpec = {
  parameters: { p: -1 },
  states: { y: 1 },
  derivatives: { y: "p*y^2" },
  span: [0, 2],
};

export const followsCosine: ModelSpec = {
  parameters: { k: 1e8 },
  states: { y: 1 },
  derivatives: { y: "-k*(y - cos(t))" },
};

/** Both states tend to the mean of their starts, at the rate 2k. */
export const exchange: ModelSpec = {
  parameters: { k: 1e9 },
  states: { A: 1, B: 0 },
  derivatives: { A: "k*(B - A)", B: "k*(A - B)" },
  span: [0, 1000],
};

/** A rotation that is not stiff, and a state z that is pulled to it at the rate k. */
export const rotor: ModelSpec = {
  parameters: { w: 1, k: 1e6 },
  states: { x: 1, v: 0, z: 1 },
  derivatives: { x: "-w*v", v: "w*x", z: "-k*(z - x) - w*v" },
  span: [0, 10],
};
export const rotorAt = (angle: number): number[] => [
  Math.cos(angle),
  Math.sin(angle),
  Math.cos(angle),
];

export const robertson = problems.robertson.spec;

/** A built-in problem's published end state, and the tolerances that the Test Set runs it with. */
export function published(
  name: ProblemName,
  rtol: number,
): { spec: ModelSpec; reference: number[]; tolerances: Tolerances } {
  const { spec, reference } = problems[name];
  return {
    spec,
    reference: Object.keys(spec.states).map((state) => reference[state]),
    tolerances: { rtol, atol: (spec.atol as number | undefined) ?? rtol },
  };
}
