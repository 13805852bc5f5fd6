// What a run says about itself on standard error when it ends.
import { warningsOf } from "../uq/health.js";
import type { Health, StudyResult } from "../uq/types.js";
import {
  AUDIT_CONSEQUENCE,
  describeAudit,
  describeBackends,
  describePrecisions,
  describeStatuses,
  formatCount,
  plural,
} from "../uq/wording.js";
import { ExitStatus } from "./exit-status.js";
import { inFlagTerms } from "./flag-names.js";
import { formatSeconds, labelled, printMessage } from "./terminal.js";

/** The study's own work is mentioned from this many seconds on. */
const NOTICEABLE_SECONDS = 0.05;

function describeTime({ seconds, audit }: Health): string {
  const parts = [
    `${formatSeconds(seconds.compile)} compiling`,
    `${formatSeconds(seconds.solve)} solving`,
  ];
  if (audit) parts.push(`${formatSeconds(seconds.audit)} auditing`);
  const own = seconds.sample + seconds.summarise;
  if (own >= NOTICEABLE_SECONDS) parts.push(`${formatSeconds(own)} sampling and summarising`);
  return parts.join(", ");
}

/** What ran, where, and how it went. `notes` are the command's own, to go with the solver's. */
export function describeRun(health: Health, notes: readonly string[]): string[] {
  const lines = [
    labelled("Back end", describeBackends(health)),
    labelled("Members", describeStatuses(health)),
    labelled("Precision", describePrecisions(health)),
  ];
  if (health.audit && !health.audit.deviceFailed)
    lines.push(labelled("Audit", describeAudit(health.audit)));
  lines.push(labelled("Time", describeTime(health)));
  for (const note of [...notes, ...health.notes.map(inFlagTerms)])
    lines.push(labelled("Note", note));
  return lines;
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
  if (audit?.deviceFailed)
    lines.push(`*** THE AUDIT ${describeAudit(audit)}. ***`, `*** ${AUDIT_CONSEQUENCE} ***`);
  return lines;
}

interface FinishedRun {
  readonly result: Pick<StudyResult, "health" | "sensitivity">;
  readonly written: readonly string[];
}

/** Prints the summary of a run, and sets the exit status. */
export function concludeRun(
  { result, written }: FinishedRun,
  notes: readonly string[],
  quiet = false,
): void {
  const { health, sensitivity } = result;
  if (!quiet) {
    for (const line of describeRun(health, notes)) printMessage(line);
    for (const file of written) printMessage(labelled("Wrote", file));
  }
  for (const line of describeFailures(health)) printMessage(line);
  for (const warning of [...warningsOf(health), ...(sensitivity?.warnings ?? [])])
    printMessage(`warning: ${inFlagTerms(warning)}`);
  process.exitCode = health.failed === 0 ? ExitStatus.ok : ExitStatus.memberFailed;
}
