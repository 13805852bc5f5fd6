import { valueOf, type Inputs } from "../../job/inputs.js";
import type { Job } from "../../job/job.js";
import { checkFinite, checkList, isList } from "../../model/check.js";
import { InputError } from "../../model/errors.js";

/** The most members × saved times × states of one run. They take 4 GB. */
const MOST_VALUES = 500_000_000;

function checkWithinSpans(earliest: number, latest: number, inputs: Inputs): void {
  const isShared = typeof inputs.start === "number" && typeof inputs.end === "number";
  const spans = isShared ? 1 : inputs.count;
  for (let member = 0; member < spans; member++) {
    const start = valueOf(inputs.start, member);
    const end = valueOf(inputs.end, member);
    // Such a span fails its own member.
    if (!Number.isFinite(end - start)) continue;
    for (const time of [earliest, latest]) {
      if (time >= Math.min(start, end) && time <= Math.max(start, end)) continue;
      const span = isShared ? "the span" : `the span of member ${member}`;
      throw new InputError("saveAt", `the time ${time} is outside ${span}, ${start} to ${end}.`);
    }
  }
}

/** Checks `saveAt`, and that so many members' values fit in memory. */
export function checkSaves(
  saveAt: unknown,
  inputs: Inputs,
  columns: number,
  membersAtOnce: number,
): Pick<Job, "saveTimes" | "savePlaces"> {
  const values = membersAtOnce * (isList(saveAt) ? saveAt.length : 1) * columns;
  if (values > MOST_VALUES) {
    throw new InputError(
      saveAt === undefined ? "members" : "saveAt",
      `members × saved times × states is ${values}, and the limit for one run is ${MOST_VALUES}. ` +
        "Save fewer times, or solve the members in parts.",
    );
  }
  if (saveAt === undefined) return { saveTimes: undefined, savePlaces: Uint32Array.of(0) };

  const times = checkList(saveAt, "saveAt", checkFinite);
  if (times.length === 0) throw new InputError("saveAt", "must hold at least one time.");
  const savePlaces = Uint32Array.from(times.keys()).sort((a, b) => times[a] - times[b]);
  const saveTimes = Float64Array.from(savePlaces, (place) => times[place]);
  checkWithinSpans(saveTimes[0], saveTimes[saveTimes.length - 1], inputs);
  return { saveTimes, savePlaces };
}
