// What the ladder and the audit tell the user, in `result.notes`.
import { OUTCOME_MESSAGES } from "../job/outcome-messages.js";
import type { Outcome } from "../job/outcome.js";
import type { Precision } from "../job/precision.js";

function members(count: number): string {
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

export function failedAuditNote(digits: number): string {
  return (
    `AUDIT FAILED: the GPU agreed with the CPU to only ${digits.toFixed(1)} digits, ` +
    "so none of those results is reported as ok. Its driver may be faulty."
  );
}

export function magnifiedErrorsNote(digits: number): string {
  return (
    "This problem magnifies errors: at this tolerance an audited member has only " +
    `${digits.toFixed(1)} correct digits, in f64 too. Tighten rtol for more.`
  );
}
