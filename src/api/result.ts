import { FAMILY } from "../method/family.js";
import { InputError, show, suggestion } from "../model/errors.js";
import { FIELD, RECORD, outcomeOf, type Results } from "../job/results.js";
import { valueOf } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import type { Request } from "./options.js";
import { OUTCOME_MESSAGES } from "../job/outcome-messages.js";
import { Outcome } from "../job/outcome.js";
import { PRECISIONS } from "../job/precision.js";
import type { MemberResult, Result, Work } from "./types.js";

/** What the run has to say about itself. */
export type Account = Pick<
  Result,
  "backend" | "adapter" | "notes" | "audit" | "seconds" | "onDevice"
>;

/** The work of the members from `first` up to `end`. */
function workOf({ records }: Results, first: number, end: number): Work {
  const [steps, rejected, sweeps, evaluations, solves] = [
    FIELD.steps,
    FIELD.rejected,
    FIELD.sweeps,
    FIELD.evaluations,
    FIELD.solves,
  ].map((field) => {
    let sum = 0;
    for (let member = first; member < end; member++) sum += records[member * RECORD + field];
    return sum;
  });
  return { steps, rejected, sweeps, evaluations, factorisations: steps, solves };
}

function messageOf(block: Results, member: number, firstMember: number): string {
  const outcome = outcomeOf(block, member);
  const { cause, advice } = OUTCOME_MESSAGES[outcome];
  if (outcome !== Outcome.Ok)
    return `Member ${firstMember + member} stopped at t = ${Number(block.timeReached[member].toPrecision(8))}: ${cause}. ${advice}`;
  const movedBy = block.records[member * RECORD + FIELD.movedBy] as Outcome;
  const precision = PRECISIONS[block.records[member * RECORD + FIELD.precision]];
  return movedBy
    ? `Member ${firstMember + member} moved up to ${precision}: ${OUTCOME_MESSAGES[movedBy].cause}.`
    : "";
}

function savedTimes({ saveTimes, savePlaces }: Job, end: number): Float64Array {
  const times = new Float64Array(savePlaces.length);
  savePlaces.forEach((place, i) => (times[place] = saveTimes ? saveTimes[i] : end));
  return times;
}

export function resultOf(
  states: readonly string[],
  { job, inputs, settings: { firstMember } }: Request,
  block: Results,
  account: Account,
): Result {
  const size = inputs.count;
  const { values, records } = block;
  const { end } = inputs;
  const failed: number[] = [];
  const counts = [0, 0, 0];
  for (let member = 0; member < size; member++) {
    if (outcomeOf(block, member) !== Outcome.Ok) failed.push(member);
    counts[records[member * RECORD + FIELD.precision]]++;
  }
  const precisions = { f32: counts[0], df64: counts[1], f64: counts[2] };
  const sharedEnd =
    typeof end === "number" ? end : end.every((time) => time === end[0]) ? end[0] : NaN;

  const outputs = job.outputs.names;

  const output = (name: string): Float64Array => {
    const index = outputs.indexOf(name);
    if (index < 0)
      throw new InputError(
        "output",
        `${show(name)} is not among the results.${suggestion(String(name), outputs)}`,
      );
    if (account.onDevice)
      throw new InputError("output", "the values stayed on the GPU, in onDevice.values.");
    const column = new Float64Array(values.length / outputs.length);
    for (let row = 0; row < column.length; row++)
      column[row] = values[row * outputs.length + index];
    return column;
  };

  const state = (name: string): Float64Array => {
    if (!states.includes(name))
      throw new InputError(
        "state",
        `${show(name)} is not a state.${suggestion(String(name), states)}`,
      );
    return output(name);
  };

  const member = (index: number): MemberResult => {
    if (!Number.isInteger(index) || index < 0 || index >= size)
      throw new InputError(
        "member",
        `there is no member ${show(index)}; the ensemble has ${size}, counted from 0.`,
      );
    const at = index * RECORD;
    const stepsByOrder: Record<number, number> = {};
    let reducedOrderSteps = 0;
    FAMILY.forEach(({ k }, i) => {
      const steps = records[at + FIELD.stepsByOrder + i];
      if (steps > 0) stepsByOrder[k] = steps;
      if (k < (job.order ?? 0)) reducedOrderSteps += steps;
    });
    return {
      status: OUTCOME_MESSAGES[outcomeOf(block, index)].status,
      message: messageOf(block, index, firstMember),
      precision: PRECISIONS[records[at + FIELD.precision]],
      pivoted: records[at + FIELD.pivoted] === 1,
      timeReached: block.timeReached[index],
      times: savedTimes(job, valueOf(end, index)),
      ...workOf(block, index, index + 1),
      stepsByOrder,
      reducedOrderSteps,
    };
  };

  return {
    size,
    firstMember,
    states,
    outputs,
    times: savedTimes(job, sharedEnd),
    values,
    ok: failed.length === 0,
    failed,
    precisions,
    work: workOf(block, 0, size),
    ...account,
    state,
    output,
    member,
  };
}
