// Says when longer rounds would shorten a run. That follows from its members' counted steps, and
// not from the rounds that it shared with other chunks, so a stored chunk is the same in any shard.
import { meanWorkOf } from "../accuracy/audit-sample.js";
import { allIndices, indicesWhere } from "../job/indices.js";
import { RECORD, precisionOf, type Results } from "../job/results.js";
import { canCount, gpuTime, isWatched, type GpuTime } from "../schedule/estimate.js";
import type { Run } from "../schedule/run.js";

/** The modelled time of the members that ended in one precision, if the whole ensemble is alike. */
function timeIn(precision: "f32" | "df64", run: Run, results: Results): GpuTime | undefined {
  const { system, job, inputs, settings } = run;
  const ended = indicesWhere(
    allIndices(inputs.count),
    (i) => precisionOf(results, i) === precision,
  );
  if (ended.length === 0) return undefined;
  let mostSteps = 0;
  for (let i = 0; i < ended.length; i++)
    mostSteps = Math.max(mostSteps, results.records[ended[i] * RECORD.end + RECORD.steps]);
  const size = Math.max(settings.ensembleSize, inputs.count);
  return gpuTime(system, {
    ...meanWorkOf(results, ended),
    precision,
    members: (size * ended.length) / inputs.count,
    atOnce: settings.chunkSize,
    mostSteps,
    stepsPerRound: job.stepsPerRound,
  });
}

/** For a run on a hardware adapter. None if its kernels bound it. */
export function boundNote(run: Run, results: Results): string | undefined {
  if (!canCount(run.system)) return undefined;
  const times = [timeIn("f32", run, results), timeIn("df64", run, results)];
  const total = (part: keyof GpuTime): number =>
    times.reduce((sum, time) => sum + (time?.[part] ?? 0), 0);
  const readbacks = total("readbacks");
  const controller = total("controller");
  const others = Math.max(total("kernels"), total("admitting"));
  if (Math.max(readbacks, controller) <= others) return undefined;
  const bound = readbacks > controller ? "readbacks" : "the controller";
  const advice = isWatched(run.system)
    ? "stepsPerRound cannot help, since the controller looks inside each step of this model."
    : "A higher stepsPerRound takes more steps between two readbacks.";
  return `By its counted steps, this run was bound by ${bound}, and not by the kernels. ${advice}`;
}
