// Runs a peer's driver, and reads its reports.
import { spawnSync } from "node:child_process";
import type { Model } from "../../src/model/spec.js";

/** The counts mean what they do in the solver's own results. */
export interface PeerWork {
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

export interface PeerMember extends PeerWork {
  readonly ok: boolean;
  /** Negative for a failure. The peer's driver.c says which. */
  readonly flag: number;
  readonly timeReached: number;
  /** At `timeReached`, in the order of the model's states. */
  readonly state: Float64Array;
}

export interface PeerResult {
  readonly ok: boolean;
  readonly members: readonly PeerMember[];
  /** Summed over the members. */
  readonly work: PeerWork;
}

/** In the order of driver.h's Report, which has the flag and time before, and the state after. */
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

function workOf(value: (field: keyof PeerWork, index: number) => number): PeerWork {
  return Object.fromEntries(WORK_FIELDS.map((field, i) => [field, value(field, i)])) as Record<
    keyof PeerWork,
    number
  >;
}

function readReport(report: Float64Array): PeerMember {
  const [flag, timeReached, ...work] = report.subarray(0, STATE_OFFSET);
  return {
    ok: flag >= 0,
    flag,
    timeReached,
    ...workOf((_, i) => work[i]),
    state: report.subarray(STATE_OFFSET),
  };
}

/** Solves each member to the end of the span. */
export function runDriver(driver: string, model: Model, input: Float64Array): PeerResult {
  const { status, signal, stdout, stderr, error } = spawnSync(driver, {
    input,
    maxBuffer: Infinity,
  });
  if (status !== 0) {
    const cause = stderr?.toString().trim() || (signal ?? error?.message);
    throw new Error(`The peer's driver failed: ${cause}`);
  }

  // Copied, because a Buffer need not be aligned for doubles.
  const output = new Float64Array(new Uint8Array(stdout).buffer);
  const length = STATE_OFFSET + model.states.length;
  const members = Array.from({ length: output.length / length }, (_, i) =>
    readReport(output.subarray(i * length, (i + 1) * length)),
  );
  return {
    ok: members.every(({ ok }) => ok),
    members,
    work: workOf((field) => members.reduce((sum, member) => sum + member[field], 0)),
  };
}
