import { expect } from "vitest";
import { solve, type ModelSpec, type Precision, type SolveOptions } from "../../src/node/index.js";
import { pageModule } from "./page.js";
import { modelOf, plain, type Solved } from "./solved.js";

/** With the options' defaults, as a user has them. */
export const audited = async (spec: ModelSpec, options: SolveOptions = {}): Promise<Solved> =>
  plain(await solve(modelOf(spec), { backend: "cpu", ...options }));

/** The audit is off, since it would mend the very faults that a test of the solver looks for. */
export const onCpu = (spec: ModelSpec, options: SolveOptions = {}): Promise<Solved> =>
  audited(spec, { audit: false, ...options });

export const inChrome = pageModule<typeof import("./solve.page.js")>(
  new URL("./solve.page.ts", import.meta.url),
).solveSpec;

/** Where members end: the same rung for all, or one for each. "gpu" is either of the GPU's two. */
export type Rungs = Precision | "gpu" | readonly (Precision | "gpu")[];

export function expectRungs({ members, notes }: Solved, rungs: Rungs): void {
  const expected = members.map((_, i) => (typeof rungs === "string" ? rungs : rungs[i]));
  const ended = members.map(({ precision }, i) =>
    expected[i] === "gpu" && precision !== "f64" ? "gpu" : precision,
  );
  expect(ended, notes.join(" ")).toEqual(expected);
}

/**
 * Solves in Chrome and checks where the members ended, so that no test passes on the CPU unnoticed.
 */
export async function onGpu(
  spec: ModelSpec,
  options: SolveOptions = {},
  rungs: Rungs = "f32",
): Promise<Solved> {
  const solved = await inChrome(spec, options);
  expect(solved.backend).toBe("gpu");
  expectRungs(solved, rungs);
  return solved;
}

/** For `describe.each`: a test that is written once and runs on both. */
export const BACK_ENDS: readonly [name: string, solve: typeof onGpu][] = [
  ["CPU", onCpu],
  ["GPU", onGpu],
];
