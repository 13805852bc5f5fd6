// Says when longer rounds would shorten a run. That follows from its members' counted steps, and
// not from the rounds that it shared with other chunks, so a stored chunk is the same in any shard.
import { meanWorkOf } from "../accuracy/audit-sample.js";
import { allIndices, indicesWhere } from "../job/indices.js";
import { RECORD, precisionOf, type Results } from "../job/results.js";
import { canCount, gpuTime, isWatched, type GpuLoad, type GpuTime } from "../schedule/estimate.js";
import type { Run } from "../schedule/run.js";
import { STREAKS } from "../tuning/streaks.js";

const CANNOT_HELP =
  "stepsPerRound cannot help, since the controller looks inside each step of this model.";

/** That of the members which ended in one precision, if any did and the whole ensemble is alike. */
function loadIn(precision: GpuLoad["precision"], run: Run, results: Results): GpuLoad[] {
  const { job, inputs, settings } = run;
  const ended = indicesWhere(
    allIndices(inputs.count),
    (i) => precisionOf(results, i) === precision,
  );
  if (ended.length === 0) return [];
  let mostSteps = 0;
  for (let i = 0; i < ended.length; i++)
    mostSteps = Math.max(mostSteps, results.records[ended[i] * RECORD.end + RECORD.steps]);
  const members = (Math.max(settings.ensembleSize, inputs.count) * ended.length) / inputs.count;
  const { stepsPerRound } = job;
  const work = meanWorkOf(results, ended);
  return [{ ...work, precision, members, atOnce: settings.chunkSize, mostSteps, stepsPerRound }];
}

/** None if its kernels bound it, or its rounds are as long as they can be. */
export function boundNote(run: Run, results: Results): string | undefined {
  const { system, job } = run;
  if (!canCount(system)) return undefined;
  const loads = [...loadIn("f32", run, results), ...loadIn("df64", run, results)];
  const times = loads.map((load) => gpuTime(system, load));
  const total = (part: keyof GpuTime): number => times.reduce((sum, time) => sum + time[part], 0);
  const readbacks = total("readbacks");
  const controller = total("controller");
  const others = Math.max(total("kernels"), total("admitting"));
  if (Math.max(readbacks, controller) <= others) return undefined;

  const bound = readbacks > controller ? "readbacks" : "the controller";
  const finding = `By its counted steps, this run was bound by ${bound}, and not by the kernels.`;
  if (isWatched(system)) return `${finding} ${CANNOT_HELP}`;
  const longest = Math.min(STREAKS.mostSteps, Math.max(...loads.map((load) => load.mostSteps)));
  if (job.stepsPerRound >= longest) return undefined;
  return `${finding} A higher stepsPerRound takes more steps between two readbacks.`;
}

/** What a run on the GPU is told about its rounds. On a software adapter no bound is named. */
export function noteOnRounds(run: Run, results: Results, isSoftware: boolean): string | undefined {
  const isIgnored = run.job.stepsPerRound > 1 && isWatched(run.system);
  const bound = isSoftware ? undefined : boundNote(run, results);
  return bound ?? (isIgnored ? CANNOT_HELP : undefined);
}
