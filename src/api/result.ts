// The result that a caller gets: a view of a run's arrays, by names and by members.
import { auditWarnings } from "../accuracy/warnings.js";
import { valueOf, type Inputs } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import { OUTCOME_MESSAGES } from "../job/outcome-messages.js";
import { Outcome } from "../job/outcome.js";
import type { Request } from "../job/request.js";
import { RECORD, outcomeOf, precisionOf, type Results } from "../job/results.js";
import { FAMILY } from "../method/family.js";
import { InputError, show, suggestion } from "../model/errors.js";
import type { Model } from "../model/spec.js";
import { messageOf } from "./member-message.js";
import type { Firing, MemberResult, Result, Work } from "./types.js";

/** What the run has to say about itself. */
export type RunFacts = Pick<
  Result,
  "backend" | "adapter" | "notes" | "audit" | "seconds" | "onDevice"
>;

/** The work of the members from `first` up to `end`. */
function workOf({ records }: Results, first: number, end: number): Work {
  const total = (field: number): number => {
    let sum = 0;
    for (let member = first; member < end; member++) sum += records[member * RECORD.end + field];
    return sum;
  };
  const steps = total(RECORD.steps);
  return {
    steps,
    rejected: total(RECORD.rejected),
    sweeps: total(RECORD.sweeps),
    evaluations: total(RECORD.evaluations),
    factorisations: steps,
    solves: total(RECORD.solves),
  };
}

/** The saved times in the order in which they were asked for. */
function savedTimes({ saveTimes, savePlaces }: Job, end: number): Float64Array {
  const times = new Float64Array(savePlaces.length);
  for (const [i, place] of savePlaces.entries()) times[place] = saveTimes ? saveTimes[i] : end;
  return times;
}

/** The end of every member's span, or NaN if they differ. */
function sharedEnd({ end }: Inputs): number {
  if (typeof end === "number") return end;
  return end.every((time) => time === end[0]) ? end[0] : NaN;
}

function firingsOf({ events }: Job, pairs: readonly number[] = []): Firing[] {
  const firings: Firing[] = [];
  for (let i = 0; events && i < pairs.length; i += 2)
    firings.push({ event: events.each[pairs[i]].name, time: pairs[i + 1] });
  return firings;
}

function memberResultOf(
  { job, inputs, settings }: Request,
  results: Results,
  member: number,
): MemberResult {
  const record = results.records.subarray(member * RECORD.end, (member + 1) * RECORD.end);
  const stepsByOrder: Record<number, number> = {};
  let reducedOrderSteps = 0;
  for (const [i, { k }] of FAMILY.entries()) {
    const steps = record[RECORD.stepsByOrder + i];
    if (steps > 0) stepsByOrder[k] = steps;
    if (job.order !== undefined && k < job.order) reducedOrderSteps += steps;
  }
  return {
    status: OUTCOME_MESSAGES[outcomeOf(results, member)].status,
    message: messageOf(job, results, member, settings.firstMember),
    precision: precisionOf(results, member),
    pivoted: record[RECORD.pivoted] === 1,
    timeReached: results.timeReached[member],
    times: savedTimes(job, valueOf(inputs.end, member)),
    ...workOf(results, member, member + 1),
    stepsByOrder,
    reducedOrderSteps,
    ...(job.listsFirings && { firings: firingsOf(job, results.firings[member]) }),
  };
}

export function resultOf(
  { states, spec }: Model,
  request: Request,
  results: Results,
  facts: RunFacts,
): Result {
  const { job, inputs, settings } = request;
  const { values } = results;
  const size = inputs.count;
  const outputs = job.outputs.names;
  const failed: number[] = [];
  const precisions = { f32: 0, df64: 0, f64: 0 };
  for (let member = 0; member < size; member++) {
    if (outcomeOf(results, member) !== Outcome.Ok) failed.push(member);
    precisions[precisionOf(results, member)]++;
  }

  function output(name: string): Float64Array {
    const index = outputs.indexOf(name);
    if (index < 0) {
      const hint = suggestion(String(name), outputs);
      throw new InputError("output", `${show(name)} is not among the results.${hint}`);
    }
    if (facts.onDevice)
      throw new InputError("output", "the values stayed on the GPU, in onDevice.values.");
    const column = new Float64Array(values.length / outputs.length);
    for (let row = 0; row < column.length; row++)
      column[row] = values[row * outputs.length + index];
    return column;
  }

  function state(name: string): Float64Array {
    if (states.includes(name)) return output(name);
    const hint = suggestion(String(name), states);
    throw new InputError("state", `${show(name)} is not a state.${hint}`);
  }

  function member(index: number): MemberResult {
    if (Number.isInteger(index) && index >= 0 && index < size)
      return memberResultOf(request, results, index);
    throw new InputError(
      "member",
      `there is no member ${show(index)}; the ensemble has ${size}, counted from 0.`,
    );
  }

  return {
    size,
    firstMember: settings.firstMember,
    states,
    outputs,
    times: savedTimes(job, sharedEnd(inputs)),
    values,
    ok: failed.length === 0,
    failed,
    precisions,
    work: workOf(results, 0, size),
    ...facts,
    warnings: [...(spec.warnings ?? []), ...auditWarnings(facts.audit, size - failed.length)],
    state,
    output,
    member,
  };
}
