// How a study's health reads, alike in the terminal and in the report.
import type { Audit } from "../api/types.js";
import type { Health } from "./types.js";

function tally(counts: Iterable<readonly [string, number]>): string {
  return [...counts]
    .flatMap(([name, count]) => (count > 0 ? [`${count.toLocaleString("en-US")} ${name}`] : []))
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
    return `GPU, ${adapter.name}${adapter.software ? " (a software adapter: its times say nothing about a real GPU)" : ""}`;
  });
  return names.join("; ");
}

export function describeAgreement({ members, digits }: Audit): string {
  const agreement =
    Number.isFinite(digits) && digits > 0
      ? `${digits.toFixed(1)} digits`
      : digits > 0
        ? "every digit"
        : "no digit";
  return `${tally([[members.length === 1 ? "member" : "members", members.length]])} solved again in f64 agreed to ${agreement}`;
}

export const AUDIT_CONSEQUENCE =
  "The GPU was found wrong. Where a chunk failed, its members were solved again in a higher precision, or have the status audit. Distrust the other chunks too.";
