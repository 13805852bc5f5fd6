// What the ladder and the audit tell the user, in `result.notes`.
import { OUTCOME_MESSAGES } from "../job/outcome-messages.js";
import type { Outcome } from "../job/outcome.js";
import type { Precision } from "../job/precision.js";

export function members(count: number): string {
  return count === 1 ? "1 member" : `${count} members`;
}

export function movedNote(count: number, from: Precision, to: Precision, why: Outcome): string {
  return `${members(count)} moved from ${from} to ${to}: ${OUTCOME_MESSAGES[why].cause}.`;
}

export function pivotedNote(count: number, precision: Precision): string {
  return (
    `${members(count)} in ${precision} had pivots too small for the fixed order, ` +
    "and used dense LU with row exchanges."
  );
}

export function failedDeviceNote(digits: number): string {
  return (
    `AUDIT FAILED: the GPU was right to only ${digits.toFixed(1)} digits where the CPU, at the ` +
    "same settings, was right. None of those results is reported as ok. Its driver may be faulty."
  );
}

export function tightenedNote(count: number): string {
  return (
    `${members(count)} had fewer than half of the digits asked for. ` +
    "Each was solved again on the CPU, at tighter tolerances, until two runs agreed."
  );
}

export const TOO_COSTLY_NOTE =
  "No member was audited, since even one would add much to the run's time. " +
  'Ask for it with audit: "all".';
