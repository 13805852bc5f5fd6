import { expect } from "vitest";
import type { ModelSpec, SolveOptions } from "../../src/index.js";
import { onCpu } from "./back-ends.js";
import type { Solved } from "./solved.js";

/** A model, and the exact value that its last state has at the end. */
export type Case = readonly [name: string, spec: ModelSpec, exact: number];

export const model = (
  states: ModelSpec["states"],
  derivatives: ModelSpec["derivatives"],
  end: number,
  more: Partial<ModelSpec> = {},
): ModelSpec => ({ states, derivatives, span: [0, end], ...more });

/** The audit is off, so that it mends nothing. An exact value of 0 is met absolutely. */
export async function expectExact(
  [, spec, exact]: Case,
  options: SolveOptions = {},
  solve = onCpu,
): Promise<Solved> {
  const solved = await solve(spec, { audit: false, maxSteps: 20_000, ...options });
  const [{ status, message, values }] = solved.members;
  expect(status, message).toBe("ok");
  expect(Math.abs(values[values.length - 1] - exact) / (Math.abs(exact) || 1)).toBeLessThan(1e-3);
  return solved;
}
