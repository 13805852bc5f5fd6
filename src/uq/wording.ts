// How counts and a study's health read, alike in the terminal and in the report.
import type { Audit } from "../api/types.js";
import type { Health } from "./types.js";

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

/** "1 member", "2,048 members". */
export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

function tally(counts: readonly (readonly [name: string, count: number])[]): string {
  return counts
    .filter(([, count]) => count > 0)
    .map(([name, count]) => `${formatCount(count)} ${name}`)
    .join(", ");
}

export function describeStatuses({ statuses }: Health): string {
  return tally(Object.entries(statuses));
}

export function describePrecisions({ precisions }: Health): string {
  return tally(Object.entries(precisions).map(([name, count]) => [`in ${name}`, count]));
}

export function describeBackends({ backends }: Health): string {
  const names = backends.map(({ backend, adapter }) => {
    if (backend === "cpu" || !adapter) return backend.toUpperCase();
    const caveat = " (a software adapter: its times say nothing about a real GPU)";
    return `GPU, ${adapter.name}${adapter.software ? caveat : ""}`;
  });
  return names.join("; ");
}

function describeDigits(digits: number): string {
  if (digits === Infinity) return "every digit";
  return digits > 0 ? `${digits.toFixed(1)} digits` : "no digit";
}

/** The audit's verdict in a word or two, and then what it rests on. */
export function describeAudit({
  members,
  digits,
  tightened,
  unsettled,
  deviceFailed,
}: Audit): string {
  const checked = `${plural(members.length, "member")} solved again at tighter tolerances`;
  const replaced = `${formatCount(tightened.length)} got a tighter run's result`;
  if (deviceFailed) return `FAILED: ${checked}, and the GPU was right to ${describeDigits(digits)}`;
  if (unsettled.length > 0) {
    const others = tightened.length > 0 ? `, and ${replaced}` : "";
    return `NOT PASSED: of ${checked}, ${formatCount(unsettled.length)} never settled${others}`;
  }
  const agreement = `agreed to ${describeDigits(digits)}`;
  if (tightened.length === 0) return `passed: ${checked} ${agreement}`;
  return `passed after tightening: of ${checked}, ${replaced}, and then all ${agreement}`;
}

export const AUDIT_CONSEQUENCE =
  "The GPU was found wrong. Where a chunk failed, its members were solved again in " +
  "a higher precision, or have the status audit. Distrust the other chunks too.";
