// What a run says about itself on standard error.
import type { Health } from "../uq/types.js";
import {
  AUDIT_CONSEQUENCE,
  describeAgreement,
  describeBackends,
  describePrecisions,
  describeStatuses,
} from "../uq/wording.js";
import { inFlagTerms } from "./flag-names.js";
import { formatCount, formatSeconds, plural } from "./terminal.js";

/** The study's own work is mentioned from this many seconds on. */
const NOTICEABLE = 0.05;

const LABEL_WIDTH = 11;

export function labelled(label: string, text: string): string {
  return `${label}:`.padEnd(LABEL_WIDTH) + text;
}

function describeTime({ seconds, audit }: Health): string {
  const parts = [
    `${formatSeconds(seconds.compile)} compiling`,
    `${formatSeconds(seconds.solve)} solving`,
  ];
  if (audit) parts.push(`${formatSeconds(seconds.audit)} auditing`);
  const own = seconds.sample + seconds.summarise;
  if (own >= NOTICEABLE) parts.push(`${formatSeconds(own)} sampling and summarising`);
  return parts.join(", ");
}

/** What ran, where, and how it went. `notes` are the command's own, to go with the solver's. */
export function describeRun(health: Health, notes: readonly string[]): string[] {
  return [
    labelled("Back end", describeBackends(health)),
    labelled("Members", describeStatuses(health)),
    labelled("Precision", describePrecisions(health)),
    ...(health.audit?.passed
      ? [labelled("Audit", `passed: ${describeAgreement(health.audit)}`)]
      : []),
    labelled("Time", describeTime(health)),
    ...[...notes, ...health.notes.map(inFlagTerms)].map((note) => labelled("Note", note)),
  ];
}

/** What went wrong, if anything did. Even `--quiet` prints this. */
export function describeFailures({ members, failed, failures, audit }: Health): string[] {
  const lines: string[] = [];
  if (failed > 0) {
    lines.push(
      `${formatCount(failed)} of ${plural(members, "member")} failed:`,
      ...failures.map((message) => `  ${inFlagTerms(message)}`),
    );
    if (failed > failures.length)
      lines.push(`  ... and ${formatCount(failed - failures.length)} more.`);
  }
  if (audit && !audit.passed)
    lines.push(
      `*** THE AUDIT FAILED: ${describeAgreement(audit)}. ***`,
      `*** ${AUDIT_CONSEQUENCE} ***`,
    );
  return lines;
}
