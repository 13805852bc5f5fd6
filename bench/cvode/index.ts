// CVODE (BDF, from SUNDIALS) on a blendode model, as a peer for benchmarks. The package never
// needs it.
import { spawnSync } from "node:child_process";
import type { Model } from "../../src/model/spec.js";
import { systemOf } from "../../src/model/system/system.js";
import { buildDriver } from "./build.js";
import { modelHeader } from "./generate.js";
import { driverInput, type CvodeOptions } from "./input.js";

export { cvodeLibrary, missingForCvode, type CvodeLibrary } from "./build.js";
export type { CvodeOptions };

/** The counts mean what they do in the solver's own results. */
export interface CvodeWork {
  /** On one core, without compiling, starting up, finding the pieces, or input and output. */
  readonly seconds: number;
  /** Attempted steps, rejected ones included. */
  readonly steps: number;
  readonly rejected: number;
  readonly evaluations: number;
  readonly jacobians: number;
  readonly factorisations: number;
  readonly solves: number;
}

export interface CvodeMember extends CvodeWork {
  readonly ok: boolean;
  /** What `CVode` returned. cvode.h names the failures, which are negative. */
  readonly flag: number;
  readonly timeReached: number;
  /** At `timeReached`, in the order of the model's states. */
  readonly state: Float64Array;
}

export interface CvodeResult {
  readonly ok: boolean;
  readonly members: readonly CvodeMember[];
  /** Summed over the members. */
  readonly work: CvodeWork;
}

/** In the order of driver.c's Report, which has the flag and time before, and the state after. */
const WORK_FIELDS = [
  "seconds",
  "steps",
  "rejected",
  "evaluations",
  "jacobians",
  "factorisations",
  "solves",
] as const;
const STATE_OFFSET = 2 + WORK_FIELDS.length;

function workOf(value: (field: keyof CvodeWork, index: number) => number): CvodeWork {
  return Object.fromEntries(WORK_FIELDS.map((field, i) => [field, value(field, i)])) as Record<
    keyof CvodeWork,
    number
  >;
}

function readReport(report: Float64Array): CvodeMember {
  const [flag, timeReached, ...work] = report.subarray(0, STATE_OFFSET);
  return {
    ok: flag >= 0,
    flag,
    timeReached,
    ...workOf((_, i) => work[i]),
    state: report.subarray(STATE_OFFSET),
  };
}

/** Solves each member to the end of the span. The first call for a model compiles its driver. */
export function solveWithCvode(model: Model, options: CvodeOptions): CvodeResult {
  const system = systemOf(model);
  if (system.functions)
    throw new TypeError(
      "The CVODE peer needs a model made of expressions, not a JavaScript function.",
    );
  const input = driverInput(model, options);
  const driver = system.once("cvode", () =>
    buildDriver(modelHeader(system, model.parameters.length + system.guarded.modes.length)),
  );
  const { status, signal, stdout, stderr, error } = spawnSync(driver, {
    input,
    maxBuffer: Infinity,
  });
  if (status !== 0) {
    const cause = stderr?.toString().trim() || (signal ?? error?.message);
    throw new Error(`The CVODE driver failed: ${cause}`);
  }

  // Copied, because a Buffer need not be aligned for doubles.
  const output = new Float64Array(new Uint8Array(stdout).buffer);
  const length = STATE_OFFSET + system.size;
  const members = Array.from({ length: output.length / length }, (_, i) =>
    readReport(output.subarray(i * length, (i + 1) * length)),
  );
  return {
    ok: members.every(({ ok }) => ok),
    members,
    work: workOf((field) => members.reduce((sum, member) => sum + member[field], 0)),
  };
}
