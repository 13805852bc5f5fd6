import { Ladder } from "../accuracy/ladder.js";
import { describeDevice, type GpuHandle } from "../backends/gpu/runtime/device.js";
import type { LiveMembers } from "../job/live-members.js";
import type { Request } from "../job/request.js";
import type { Results } from "../job/results.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/spec.js";
import { systemOf } from "../model/system/system.js";
import { finishOnDevice } from "../output/device-results.js";
import { GpuRunner } from "../schedule/gpu/runner.js";
import { Streams } from "../schedule/gpu/streams.js";
import type { Place } from "../schedule/place.js";
import type { Platform } from "../schedule/platform.js";
import type { Resources } from "../schedule/resources.js";
import { Run } from "../schedule/run.js";
import { noteOnRounds } from "./bound-note.js";
import type { Choice, Choose } from "./choose-backend.js";
import { placeAlone } from "./placing.js";
import { resultOf, type RunFacts } from "./result.js";
import type { Result } from "./types.js";

/** A finished run: what the caller gets, and the arrays behind it. */
export interface Executed {
  readonly result: Result;
  readonly arrays: Results;
}

/** The device to start on, or none for the CPU. */
async function chooseDevice(run: Run, choose: Choose): Promise<GpuHandle | undefined> {
  const { settings, system, platform, notes } = run;
  const { backend, precision, device } = settings;
  if (backend === "cpu" || precision === "f64") return undefined;
  if (system.functions) {
    notes.add(
      "The model ran on the CPU because its derivatives are a JavaScript function. " +
        "Only expressions can be compiled for the GPU.",
    );
    return undefined;
  }
  if (device) return describeDevice(device);
  const choice: Choice = backend === "auto" ? await choose(run) : { backend };
  const found = choice.backend === "gpu" ? await platform.findGpu(backend === "gpu") : undefined;
  if (!found || "handle" in found) {
    if (choice.note) notes.add(choice.note);
    return found?.handle;
  }
  if (backend === "gpu")
    throw new InputError("backend", `there is no GPU to run on. ${found.advice}`);
  notes.add(`The CPU back end ran. ${found.advice}`);
  return undefined;
}

/** How a run gets its back end and its rows, and the streams that it shares with any others. */
export interface Seating {
  readonly choose: Choose;
  findPlace(handle: GpuHandle | undefined): Promise<Place>;
  readonly streams: Streams;
}

/** Carries out a run. A live ensemble goes on from where its members were `before`. */
export async function executeAt(
  model: Model,
  run: Run,
  { choose, findPlace, streams }: Seating,
  before?: LiveMembers,
): Promise<Executed> {
  const { job, inputs, settings } = run;
  settings.signal?.throwIfAborted();
  await run.yieldToHost();
  const handle = await run.unlessStopped(chooseDevice(run, choose));
  const askedForGpuPrecision = settings.precision === "f32" || settings.precision === "df64";
  if (!handle && askedForGpuPrecision) {
    run.notes.add(`The CPU computes in f64, so ${settings.precision} was not used.`);
  }

  await run.yieldToHost();
  // The choice has counted any time that it took as compiling.
  const start = performance.now() - 1000 * run.seconds.compile;
  const place = await findPlace(handle);
  const { table, firstRow, results } = place;
  const ladder = new Ladder(run, handle && new GpuRunner(run, handle, place, streams), place);
  await ladder.climb(before);
  await run.yieldToHost();
  const onDevice = table.kept && (await finishOnDevice(table.kept, firstRow, job, inputs, results));
  const totalSeconds = (performance.now() - start) / 1000;
  settings.signal?.throwIfAborted();
  run.reportProgress(0, 0);
  const onRounds = handle && noteOnRounds(run, results, handle.adapter.software);
  if (onRounds) run.notes.add(onRounds);

  const { compile, audit } = run.seconds;
  const facts: RunFacts = {
    backend: handle ? "gpu" : "cpu",
    adapter: handle?.adapter,
    notes: [...run.notes],
    audit: ladder.audit,
    seconds: { compile, audit, solve: totalSeconds - compile - audit },
    onDevice,
  };
  return {
    result: resultOf(model, { job, inputs, settings }, results, facts),
    arrays: results,
  };
}

/** Carries out one checked request, on its own. */
export async function execute(
  model: Model,
  request: Request,
  platform: Platform,
  resources: Resources,
  choose: Choose,
  before?: LiveMembers,
): Promise<Executed> {
  const run = new Run(systemOf(model), request, platform, resources);
  let place: Place | undefined;
  async function findPlace(handle: GpuHandle | undefined): Promise<Place> {
    place = await placeAlone(run, handle);
    return place;
  }
  try {
    return await executeAt(model, run, { choose, findPlace, streams: new Streams() }, before);
  } catch (error) {
    place?.table.kept?.destroy();
    throw error;
  }
}
