// The lines that are printed for a variant.
import { mean } from "../../test/support/numbers.js";
import { geometricMean, type Comparison, type Lag } from "./compare.js";

type Named = { readonly name: string };
type Cases = readonly Comparison[];

const signed = (value: number, decimals: number): string =>
  (value >= 0 ? "+" : "") + value.toFixed(decimals);
const percent = (ratio: number): string => `${signed(100 * (ratio - 1), 1)}%`;
const total = (cases: Cases, field: "runs" | "failed"): number =>
  cases.reduce((sum, one) => sum + one[field], 0);

/** The largest value of a field, and the case that has it. */
function largest<Field extends string>(
  cases: readonly (Named & Record<Field, number>)[],
  field: Field,
  format: (value: number) => string,
): string {
  const worst = cases.reduce((a, b) => (b[field] > a[field] ? b : a));
  return `${format(worst[field])} ${worst.name}`;
}

/** The cases in which a count is not zero. */
function tally<Field extends string>(
  cases: readonly (Named & Record<Field, number>)[],
  field: Field,
): string {
  const parts = cases.filter((one) => one[field] > 0).map((one) => `${one[field]} ${one.name}`);
  return parts.join(", ") || "none";
}

export function cpuRow(cases: Cases): string {
  const inGroup = (name: Comparison["group"]): Cases => cases.filter(({ group }) => group === name);
  const costOf = (some: Cases): string => percent(geometricMean(some.map(({ cost }) => cost)));
  const smooth = [...inGroup("built-in"), ...inGroup("other")];
  const hard = inGroup("hard");
  const parts: string[] = [];
  if (smooth.length > 0) {
    parts.push(
      `cost ${costOf(smooth)}`,
      `built-in ${costOf(inGroup("built-in"))}, other ${costOf(inGroup("other"))}`,
      `worst ${largest(smooth, "cost", percent)}`,
      `digits ${signed(mean(smooth.map(({ digits }) => digits)), 2)}`,
      `loss ${largest(smooth, "addedLoss", (loss) => signed(loss, 1))}`,
    );
  }
  if (hard.length > 0) parts.push(`hard ${costOf(hard)}, worst ${largest(hard, "cost", percent)}`);
  parts.push(`failed ${tally(cases, "failed")}`, `wrong ${tally(cases, "wrong")}`);
  return parts.join("; ");
}

export function gpuRow(cases: Cases, lags: readonly Lag[]): string {
  const stayed = 1 - total(cases, "failed") / total(cases, "runs");
  return [
    `in f32 ${(100 * stayed).toFixed(1)}% of ${total(cases, "runs")}`,
    `work ${percent(geometricMean(cases.map(({ work }) => work).filter(Number.isFinite)))}`,
    `behind the CPU by ${largest(lags, "most", (lag) => lag.toFixed(1))}`,
    `by over a digit ${tally(lags, "count")}`,
  ].join("; ");
}

export function caseRow(one: Comparison): string {
  return [
    `${one.name}: cost ${percent(one.cost)}`,
    `work ${percent(one.work)}`,
    `digits ${signed(one.digits, 2)}`,
    `loss ${one.loss.toFixed(1)}`,
    `of ${one.runs}, failed ${one.failed} and wrong ${one.wrong}`,
  ].join("; ");
}
