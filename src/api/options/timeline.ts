// Checks a run's spans against the model's events and tables, before any work.
import { isAmong, valueOf, type Inputs } from "../../job/inputs.js";
import type { Job } from "../../job/job.js";
import { InputError } from "../../model/errors.js";
import { schedule, type Node } from "../../model/expressions/graph.js";
import { evaluatorOf, programFor } from "../../model/expressions/program.js";
import type { ConditionBorder } from "../../model/safeguards/borders.js";
import { limitsOf, type TableLimit } from "../../model/safeguards/tables.js";
import type { System } from "../../model/system/system.js";
import type { ParsedOutputs } from "../../output/parse-outputs.js";
import { sliverAt } from "../../timeline/resolution.js";

type Stretch = readonly [earliest: number, latest: number];

/** The stretch that the members cover. One whose span is not finite fails alone. */
function stretchOf(inputs: Inputs, hasEvents: boolean): Stretch {
  const isShared = typeof inputs.start === "number" && typeof inputs.end === "number";
  let [earliest, latest] = [Infinity, -Infinity];
  for (let member = 0; member < (isShared ? 1 : inputs.count); member++) {
    const start = valueOf(inputs.start, member);
    const end = valueOf(inputs.end, member);
    if (!Number.isFinite(end - start)) continue;
    if (end < start && hasEvents)
      throw new InputError(
        "span",
        `runs back from ${start} to ${end}, but events cannot be undone.`,
      );
    earliest = Math.min(earliest, start, end);
    latest = Math.max(latest, start, end);
  }
  return [earliest, latest];
}

/** Whether a value depends on nothing that differs between members. */
function isSameForAll(node: Node, job: Job, { columns }: Inputs): boolean {
  const varies = ({ op, value }: Node): boolean =>
    op === "parameter" &&
    (value >= job.borders.firstMode ||
      job.followers.some(({ isState, index }) => !isState && index === value) ||
      isAmong(columns, { isState: false, index: value }));
  return !schedule([node]).some((part) => part.op === "state" || varies(part));
}

/** It looks at the two ends. Any other call that is outside fails its member when it gets there. */
function checkLimits(limits: TableLimit[], stretch: Stretch, job: Job, inputs: Inputs): void {
  const [earliest, latest] = stretch;
  if (earliest > latest) return;
  const excess = new Float64Array(1);
  for (const limit of limits.filter((one) => isSameForAll(one.excess, job, inputs))) {
    const evaluate = evaluatorOf(programFor([limit.excess]));
    const isOutsideAt = (time: number): boolean => {
      evaluate(time, [], job.parameters, excess);
      return excess[0] > 0;
    };
    // Rounding may take an end a little past the table's own.
    const time = stretch.find((end) =>
      [-1, 1].every((side) => isOutsideAt(end + side * sliverAt(end))),
    );
    if (time === undefined) continue;
    const { name, x } = limit.table;
    throw new InputError(
      `tables.${name}`,
      `goes from ${x[0]} to ${x[x.length - 1]}, but is called outside that at t = ${time}. ` +
        `Change the span, or give the table "outside": "hold" or "repeat".`,
    );
  }
}

export function checkTimeline(
  system: System,
  job: Job,
  inputs: Inputs,
  parsed?: ParsedOutputs,
): void {
  const { graph, functions } = system.equations;
  if (!job.events && functions.size === 0) return;
  const isLocated = ({ table, event }: ConditionBorder): boolean =>
    table !== undefined || event >= 0;
  if (job.fixedStep !== undefined && job.borders.conditions.each.some(isLocated))
    throw new InputError(
      "fixedStep",
      "cannot locate an event's condition on states, or the points of a table of a state. " +
        "Leave it out, or give maxStep.",
    );

  const span = stretchOf(inputs, job.events !== undefined);
  checkLimits(
    [...system.guarded.tableLimits, ...limitsOf(graph, parsed?.overTime ?? [])],
    span,
    job,
    inputs,
  );
  const { saveTimes } = job;
  const ends = saveTimes ?? [valueOf(inputs.end, 0)];
  checkLimits(
    limitsOf(graph, parsed?.atSaves ?? []),
    [ends[0], ends[ends.length - 1]],
    job,
    inputs,
  );
}
