// The last words of a command that ran a study, and its exit status.
import type { StudyResult } from "../uq/types.js";
import { ExitStatus } from "./exit-status.js";
import { inFlagTerms } from "./flag-names.js";
import { labelled, describeRun, describeFailures } from "./run-summary.js";
import { printMessage } from "./terminal.js";

interface Outcome {
  readonly result: Pick<StudyResult, "health" | "sensitivity">;
  readonly written: readonly string[];
}

export function concludeRun(
  { result: { health, sensitivity }, written }: Outcome,
  notes: readonly string[],
  quiet = false,
): void {
  const account = quiet
    ? []
    : [...describeRun(health, notes), ...written.map((file) => labelled("Wrote", file))];
  const doubts = (sensitivity?.warnings ?? []).map((warning) => `warning: ${inFlagTerms(warning)}`);
  for (const line of [...account, ...describeFailures(health), ...doubts]) printMessage(line);
  process.exitCode = health.failed === 0 ? ExitStatus.ok : ExitStatus.memberFailed;
}
