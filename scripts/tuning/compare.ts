// What a variant changes on one case, against the constants as they are.
import { isDeepStrictEqual } from "node:util";
import { mixedDigits } from "../../src/bench/digits.js";
import { mean, median } from "../../test/support/numbers.js";
import { costRatio, type Sample } from "../paper/work/fit.js";
import type { Case } from "./cases.js";
import type { CaseRuns } from "./runs.js";

export interface Scored {
  readonly ok: boolean;
  readonly work: number;
  /** −log₁₀ rtol. */
  readonly asked: number;
  /** Correct digits in its worst saved value. */
  readonly digits: number;
}

/** By tolerance, and then by member. */
export type Scores = readonly (readonly Scored[])[];

export interface Comparison {
  readonly name: string;
  readonly group: Case["group"];
  /** Whether every member's work and error are the same, bit for bit. */
  readonly same: boolean;
  /** The variant's work over the baseline's, at equal tolerances. */
  readonly work: number;
  /** The same at equal digits. A hard case has no smooth curve to fit, so it repeats `work`. */
  readonly cost: number;
  /** The mean gain in digits at equal tolerances. */
  readonly digits: number;
  readonly runs: number;
  readonly failed: number;
  readonly wrong: number;
  /** The most digits by which a member that is ok falls short of its tolerance. */
  readonly loss: number;
  /** How much more that is than the baseline's. */
  readonly addedLoss: number;
}

/** Members that the GPU calls ok, against the same members on the CPU. */
export interface Lag {
  readonly name: string;
  /** The most digits by which one is behind. */
  readonly most: number;
  /** How many are more than a digit behind, which the guards are meant to prevent. */
  readonly count: number;
}

/** A member that is ok is wrong if it has this many digits fewer than is usual. */
const WRONG_BY = 2;

export function score(one: Case, runs: CaseRuns, reference: readonly Float64Array[]): Scores {
  return runs.map((members, tolerance) =>
    members.map(({ ok, work, values }, member) => ({
      ok,
      work,
      asked: one.asked[tolerance],
      digits: mixedDigits(values, reference[member], [one.floor]),
    })),
  );
}

/** One point for each tolerance: the means over the members that are ok on both sides. */
function curveOf(own: Scores, other: Scores): Sample[] {
  return own
    .map((members, tolerance) => members.filter(({ ok }, i) => ok && other[tolerance][i].ok))
    .filter((members) => members.length > 0)
    .map((members) => ({
      asked: members[0].asked,
      digits: mean(members.map(({ digits }) => digits)),
      cost: mean(members.map(({ work }) => work)),
    }));
}

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(mean(values.map(Math.log)));

/** NaN where the two curves have no digits in common. */
function costAtEqualDigits(own: Sample[], baseline: Sample[]): number {
  try {
    return costRatio(own, [baseline]).mean;
  } catch (error) {
    if (error instanceof RangeError) return NaN;
    throw error;
  }
}

const lossOf = (scores: Scores): number =>
  Math.max(...scores.flat().map(({ ok, asked, digits }) => (ok ? asked - digits : -Infinity)));

/** Some problems magnify errors, so fewer digits than were asked for may be usual. */
function countWrong(members: readonly Scored[], baseline: readonly Scored[]): number {
  const usual = median(
    baseline.map(({ ok, asked, digits }) => Math.min(asked, ok ? digits : asked)),
  );
  return members.filter(({ ok, digits }) => ok && digits < usual - WRONG_BY).length;
}

export function compare(
  { name, group }: Pick<Case, "name" | "group">,
  variant: Scores,
  baseline: Scores,
): Comparison {
  const own = curveOf(variant, baseline);
  const before = curveOf(baseline, variant);
  const same = isDeepStrictEqual(variant, baseline);
  const work = geometricMean(own.map(({ cost }, i) => cost / before[i].cost));
  const members = variant.flat();
  return {
    name,
    group,
    same,
    work,
    cost: same || group === "hard" ? work : costAtEqualDigits(own, before),
    digits: mean(own.map(({ digits }, i) => digits - before[i].digits)),
    runs: members.length,
    failed: members.filter(({ ok }) => !ok).length,
    wrong: variant.reduce((sum, some, i) => sum + countWrong(some, baseline[i]), 0),
    loss: lossOf(variant),
    addedLoss: lossOf(variant) - lossOf(baseline),
  };
}

/** Digits beyond those that were asked for do not count. */
export function lagOf(name: string, onGpu: Scores, onCpu: Scores): Lag {
  const rivals = onCpu.flat();
  const lags = onGpu
    .flat()
    .map(({ ok, asked, digits }, i) => (ok ? Math.min(asked, rivals[i].digits) - digits : 0));
  return { name, most: Math.max(0, ...lags), count: lags.filter((lag) => lag > 1).length };
}
