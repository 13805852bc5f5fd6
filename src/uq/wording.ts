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

/** "a, b, c and 4 more". */
export function listFirst(items: readonly string[], shown: number): string {
  const first = items.slice(0, shown).join(", ");
  return items.length > shown ? `${first} and ${items.length - shown} more` : first;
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

export function describeAgreement({ members, digits }: Audit): string {
  const audited = plural(members.length, "member");
  return `${audited} solved again in f64 agreed to ${describeDigits(digits)}`;
}

export const AUDIT_CONSEQUENCE =
  "The GPU was found wrong. Where a chunk failed, its members were solved again in " +
  "a higher precision, or have the status audit. Distrust the other chunks too.";
