import { allIndices } from "../job/indices.js";
import { gather, type Inputs } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import { Outcome } from "../job/outcome.js";
import { outcomeOf, type Results } from "../job/results.js";
import { MemberSetup } from "../member/setup.js";
import { AUDIT } from "../tuning/accuracy.js";
import { PRECISION_RULES } from "../tuning/precision.js";
import { mixedDigits } from "./digits.js";

export interface Audit {
  /** The members that were solved again in f64, by their index in the whole ensemble. */
  readonly members: readonly number[];
  /** The fewest mixed significant digits on which the GPU and the CPU agreed. */
  readonly digits: number;
  /**
   * False if the GPU was found wrong. Its members were then solved again higher up, or given the
   * status `audit`.
   */
  readonly passed: boolean;
}

export interface Finding extends Omit<Audit, "members"> {
  /**
   * The fewest correct digits of a sound run, if the problem keeps that far below the tolerance.
   */
  readonly attainable?: number;
}

/** What the GPU found for some members. */
export interface Sample {
  readonly inputs: Inputs;
  /** A row of `auditedValues` for each. */
  readonly values: Float64Array;
  /** The digits that those values can hold. */
  readonly mostDigits: number;
}

type SolveInF64 = (job: Job, inputs: Inputs) => Promise<Results>;

/** A reference run stays clear of f64's own limit. */
const TIGHTEST_RTOL = 10 * PRECISION_RULES.f64.leastRtol;

/** What is compared: states, since only they have tolerances. */
export function auditedValues(job: Job, results: Results): Float64Array {
  return job.outputs.computed ? results.auditedStates : results.values;
}

/** Adds what one more rung's audit found. */
export function mergeAudits(before: Audit | undefined, latest: Audit): Audit {
  const members = new Set([...(before?.members ?? []), ...latest.members]);
  return {
    members: [...members].sort((a, b) => a - b),
    digits: Math.min(before?.digits ?? Infinity, latest.digits),
    passed: (before?.passed ?? true) && latest.passed,
  };
}

function withTolerances(job: Job, factor: number): Job {
  const rtol = Math.max(job.rtol * factor, TIGHTEST_RTOL);
  return { ...job, rtol, atol: job.atol?.map((atol) => (atol * rtol) / job.rtol) };
}

/**
 * Solves a sample again in f64, and compares. Where the two differ, the problem may just magnify
 * errors, so a much tighter run decides: the GPU is wrong only if it is well behind what the CPU
 * reaches at the same tolerance.
 */
export async function audit(job: Job, sample: Sample, solveInF64: SolveInF64): Promise<Finding> {
  const { inputs, values: fromGpu } = sample;
  const width = fromGpu.length / inputs.count;
  const row = (rows: Float64Array, i: number): Float64Array =>
    rows.subarray(i * width, (i + 1) * width);
  const setup = new MemberSetup(job, undefined);
  const digitsOf = (member: number, values: Float64Array, reference: Float64Array): number => {
    const atol = setup.tolerancesOf(inputs, member);
    const floors = Array.from(job.outputs.sampled, (state) => atol[state] / job.rtol);
    return mixedDigits(values, reference, floors);
  };
  const asked = Math.min(-Math.log10(job.rtol), sample.mostDigits);

  const members = allIndices(inputs.count);
  const fromCpu = auditedValues(job, await solveInF64(job, inputs));
  const agreement = Array.from(members, (i) => digitsOf(i, row(fromGpu, i), row(fromCpu, i)));
  const digits = Math.max(0, Math.min(...agreement));
  const doubtful = members.filter((i) => agreement[i] < asked - AUDIT.slack);
  if (doubtful.length === 0) return { digits, passed: true };

  const tight = await solveInF64(withTolerances(job, AUDIT.tighter), gather(inputs, doubtful));
  const loose = await solveInF64(withTolerances(job, AUDIT.looser), gather(inputs, doubtful));
  let attainable = asked;
  for (const [i, member] of doubtful.entries()) {
    if (outcomeOf(tight, i) !== Outcome.Ok) return { digits, passed: false };
    const reference = row(auditedValues(job, tight), i);
    const correctDigits = (values: Float64Array): number => digitsOf(member, values, reference);
    const soundRuns = [row(fromCpu, member), row(auditedValues(job, loose), i)];
    const expected = Math.min(asked, ...soundRuns.map(correctDigits).filter(Number.isFinite));
    const keepsUp = correctDigits(row(fromGpu, member)) >= expected - AUDIT.slack;
    if (!keepsUp) return { digits, passed: false };
    attainable = Math.min(attainable, expected);
  }
  const magnifiesErrors = attainable < asked - AUDIT.slack;
  return {
    digits,
    passed: true,
    attainable: magnifiesErrors ? Math.max(0, attainable) : undefined,
  };
}
