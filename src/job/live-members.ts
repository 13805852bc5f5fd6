// What becomes of a live ensemble's members from one call to the next.
import { FIELD, RECORD, outcomeOf, type Results } from "./results.js";
import { CARRY, carryWidth, stateInCarry } from "../schedule/carry-over.js";
import type { Job } from "./job.js";
import { Outcome } from "./outcome.js";

/** The level of a member that no rung is to solve. */
const LEFT_OUT = 255;

export function carriedState(job: Job, { carry }: Results, member: number): Float64Array {
  const at = member * carryWidth(job) + stateInCarry(job);
  return carry.subarray(at, at + job.states);
}

/** Makes the member's next call begin with a starter. */
export function dropHistory(job: Job, { carry }: Results, member: number): void {
  carry[member * carryWidth(job) + CARRY.madeBy] = 0;
}

/** A member that failed has no state at the ensemble's time, until the caller gives it one. */
export function forgetFailed(job: Job, block: Results): void {
  for (let member = 0; member < block.timeReached.length; member++) {
    if (outcomeOf(block, member) !== Outcome.Ok) carriedState(job, block, member).fill(NaN);
  }
}

/** Raises each member's level to where it last ended, and copies the account of those that have no state. Counts the latter. */
export function takeOver(job: Job, before: Results, block: Results, levels: Uint8Array): number {
  const width = carryWidth(job);
  let leftOut = 0;
  levels.forEach((level, member) => {
    const record = member * RECORD;
    const hasNoState =
      outcomeOf(before, member) !== Outcome.Ok &&
      carriedState(job, before, member).some(Number.isNaN);
    levels[member] = hasNoState
      ? LEFT_OUT
      : Math.max(level, before.records[record + FIELD.precision]);
    block.records[record + FIELD.movedBy] = before.records[record + FIELD.movedBy];
    if (!hasNoState) return;
    leftOut++;
    block.records.set(before.records.subarray(record, record + FIELD.saved), record);
    block.carry.set(before.carry.subarray(member * width, (member + 1) * width), member * width);
    block.values.fill(NaN, member * block.width, (member + 1) * block.width);
    block.timeReached[member] = before.timeReached[member];
  });
  return leftOut;
}
