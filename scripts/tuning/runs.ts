// Solves the cases with the constants as they stand in this process.
import { defineModel, solve, type Model, type SolveOptions } from "../../src/node/index.js";
import type { Backend, Case } from "./cases.js";

/** One member at one tolerance. */
export interface MemberRun {
  readonly ok: boolean;
  readonly work: number;
  /** Its states at the saved times. */
  readonly values: Float64Array;
}

/** By tolerance, and then by member. */
export type CaseRuns = readonly (readonly MemberRun[])[];

/**
 * What a step costs apart from its sweeps, in sweeps of one stage. It is from the profile of EMEP
 * in docs/performance.md, where 13 of those make a step's sweeps and take 63% of its time.
 */
const WORK_PER_STEP = 7;
/** The saved times, as shares of the span: some in the first transient, and the rest irregular. */
const SAVED_SHARES = [1e-6, 1e-4, 0.003, 0.04, 0.17, 0.31, 0.46, 0.58, 0.73, 0.87, 1];
/** Far above what any case needs, so that a variant which never finishes fails soon. */
const MAX_STEPS = { cpu: 50_000, gpu: 1000 };
const REFERENCE_RTOL = 1e-12;

async function solveCase(
  model: Model,
  { spec, members, floor }: Case,
  options: SolveOptions & { rtol: number; backend: Backend },
): Promise<MemberRun[]> {
  const [start, end] = spec.span!;
  const result = await solve(model, {
    members,
    atol: floor * options.rtol,
    saveAt: SAVED_SHARES.map((share) => start + share * (end - start)),
    workers: 1,
    maxSteps: MAX_STEPS[options.backend],
    ...options,
  });
  const width = result.values.length / result.size;
  return Array.from({ length: result.size }, (_, i) => {
    const { status, evaluations, steps } = result.member(i);
    return {
      ok: status === "ok",
      work: evaluations + WORK_PER_STEP * steps,
      values: result.values.slice(i * width, (i + 1) * width),
    };
  });
}

/** On the GPU f32 is forced and nothing is audited, so a member is ok if the guards let it stay. */
export async function runsOf(cases: readonly Case[], backend: Backend): Promise<CaseRuns[]> {
  const precision = backend === "gpu" ? "f32" : "f64";
  const settings = { backend, precision, audit: false } as const;
  const all: CaseRuns[] = [];
  for (const one of cases) {
    const model = defineModel(one.spec);
    const runs: MemberRun[][] = [];
    for (const digits of one.asked) {
      const rtol = Number((10 ** -digits).toPrecision(3));
      runs.push(await solveCase(model, one, { ...one.options, ...settings, rtol }));
    }
    all.push(runs);
  }
  return all;
}

/** Each member's right values: a much tighter run on the CPU, without the case's options. */
export async function referenceOf(one: Case): Promise<Float64Array[]> {
  const rtol = Math.max(REFERENCE_RTOL, 10 ** -(Math.max(...one.asked) + 4));
  const members = await solveCase(defineModel(one.spec), one, {
    backend: "cpu",
    rtol,
    audit: false,
  });
  if (!members.every(({ ok }) => ok)) throw new Error(`The reference of ${one.name} failed.`);
  return members.map(({ values }) => values);
}
