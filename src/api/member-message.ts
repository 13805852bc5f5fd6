// What one member has to say: why it failed, or what is worth knowing though it did not.
import type { Job } from "../job/job.js";
import { OUTCOME_MESSAGES } from "../job/outcome-messages.js";
import { Outcome } from "../job/outcome.js";
import { RECORD, UNSETTLED, outcomeOf, precisionOf, type Results } from "../job/results.js";

/** The significant digits of a time in a message. */
const TIME_DIGITS = 8;

export function messageOf(job: Job, results: Results, member: number, firstMember: number): string {
  const name = `Member ${firstMember + member}`;
  const record = results.records.subarray(member * RECORD.end);
  const outcome = outcomeOf(results, member);
  const { names } = job.borders;
  if (outcome !== Outcome.Ok && outcome !== Outcome.Unsettled) {
    const { cause, advice, hasCulprit } = OUTCOME_MESSAGES[outcome];
    const time = Number(results.timeReached[member].toPrecision(TIME_DIGITS));
    const culprit = hasCulprit ? ` (${names[record[RECORD.culprit]]})` : "";
    return `${name} stopped at t = ${time}: ${cause}${culprit}. ${advice}`;
  }

  const remarks: string[] = [];
  const tightenedTo = record[RECORD.tightenedTo];
  const isReplaced = tightenedTo > 0 && tightenedTo !== UNSETTLED;
  const movedBy = record[RECORD.movedBy] as Outcome;
  if (movedBy && !isReplaced)
    remarks.push(`moved up to ${precisionOf(results, member)}: ${OUTCOME_MESSAGES[movedBy].cause}`);
  if (record[RECORD.slidAlong]) {
    const condition = names[record[RECORD.slidAlong] - 1];
    remarks.push(`slid along the condition ${condition}, which drives it back from both sides`);
  }
  if (record[RECORD.stoppedBy])
    remarks.push(`was stopped by the event ${names[record[RECORD.stoppedBy] - 1]}`);
  if (tightenedTo === UNSETTLED) {
    const { cause, advice } = OUTCOME_MESSAGES[Outcome.Unsettled];
    remarks.push(`cannot be trusted: ${cause}. ${advice.slice(0, -1)}`);
  } else if (isReplaced) {
    remarks.push(
      "had fewer than half of the digits asked for, " +
        `so the audit solved it again on the CPU, at an rtol of about 1e-${tightenedTo}`,
    );
  }
  return remarks.map((remark, i) => `${i === 0 ? name : "It"} ${remark}.`).join(" ");
}
