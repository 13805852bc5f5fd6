import { OUTCOME_MESSAGES } from "../job/outcome-messages.js";
import { Outcome } from "../job/outcome.js";
import type { Audit } from "./findings.js";
import { members } from "./notes.js";

const MEMBERS_SHOWN = 5;

/** What a user must know of a run's audit before believing its results. `ok` counts its members. */
export function auditWarnings(audit: Audit | undefined, ok: number): string[] {
  if (!audit) return [];
  const { unsettled, tightened } = audit;
  const warnings: string[] = [];
  if (unsettled.length > 0) {
    const more = unsettled.length > MEMBERS_SHOWN ? ", ..." : "";
    warnings.push(
      `The values of ${members(unsettled.length)} (${unsettled.slice(0, MEMBERS_SHOWN).join(", ")}${more}) ` +
        "cannot be trusted: runs at ever tighter tolerances did not agree on them. " +
        OUTCOME_MESSAGES[Outcome.Unsettled].advice,
    );
  }
  if (tightened.length + unsettled.length > 0 && audit.members.length < ok) {
    warnings.push(
      "The tolerances were too loose for some members. In chunks whose sample passed, the other " +
        'members were not checked. Tighten rtol, or check them all with audit: "all".',
    );
  }
  return warnings;
}
