// Solves a study chunk by chunk. A chunk's content depends on the plan and its index, and on
// nothing solved before it.
import type { CreateSolver, Progress, Result, SolveOptions, Solver } from "../api/types.js";
import { allIndices } from "../job/indices.js";
import { InputError } from "../model/errors.js";
import { PRECISION_RULES } from "../tuning/precision.js";
import { SUMMARISING } from "../tuning/studies.js";
import { healthOf, okMembers } from "./health.js";
import type { Plan } from "./plan.js";
import { WORDS_READ, reduceOnDevice } from "./reduce.js";
import { summariseColumns } from "./summary.js";
import type { Chunk, Controls, Rows, Summary } from "./types.js";

const READ_BACK_NOTE =
  "Some members could not be summarised on the GPU, so they were solved again and read back.";

interface Solved {
  readonly result: Result;
  readonly summaries?: Summary[];
  /** The time that the summaries took. */
  readonly seconds: number;
}

const secondsSince = (start: number): number => (performance.now() - start) / 1000;

function canStayOnDevice({ study, plainStates, rtol }: Plan, count: number): boolean {
  const keepsTolerance =
    rtol >= PRECISION_RULES.f32.leastRtol &&
    study.precision !== "df64" &&
    study.precision !== "f64";
  return (
    study.summaries &&
    !study.rows &&
    plainStates &&
    keepsTolerance &&
    WORDS_READ <= SUMMARISING.readbackShare * count
  );
}

function summariseOnHost({ study, width, design }: Plan, result: Result): Solved {
  if (!study.summaries) return { result, seconds: 0 };
  const start = performance.now();
  const { isSample } = design;
  const samplesAmong = (members: Uint32Array): Uint32Array =>
    isSample ? members.filter((member) => isSample(result.firstMember + member)) : members;
  const okSamples = samplesAmong(okMembers(result));
  const sampleCount = samplesAmong(allIndices(result.size)).length;
  const summaries = summariseColumns(result.values, width, okSamples, sampleCount);
  return { result, summaries, seconds: secondsSince(start) };
}

/**
 * Undefined if the values have to be read back after all: the device failed, had no room, or f32 is
 * too narrow for them.
 */
async function solveOnDevice(
  plan: Plan,
  solver: Solver,
  options: SolveOptions,
): Promise<Solved | undefined> {
  try {
    const result = await solver.solve({ ...options, keep: "gpu" });
    const { onDevice, size, precisions } = result;
    if (!onDevice) return summariseOnHost(plan, result);
    const start = performance.now();
    try {
      const summaries = await reduceOnDevice(onDevice, size, plan.width, precisions.f64 > 0);
      return summaries && { result, summaries, seconds: secondsSince(start) };
    } finally {
      onDevice.destroy();
    }
  } catch (error) {
    if (options.signal?.aborted || (error instanceof InputError && error.place !== "keep"))
      throw error;
    return undefined;
  }
}

function rowsOf(inputs: Rows["inputs"], result: Result): Rows {
  const members = Array.from({ length: result.size }, (_, member) => result.member(member));
  return {
    inputs,
    statuses: members.map(({ status }) => status),
    precisions: members.map(({ precision }) => precision),
    values: result.values,
  };
}

/** The last chunk may be short. */
function membersInChunk({ study, design }: Plan, index: number): number {
  return Math.min(study.chunkSize, design.size - index * study.chunkSize);
}

function inputColumns({ design }: Plan, first: number, count: number): Rows["inputs"] {
  const columns = design.inputs.map(({ name, valueFor }) => {
    const values = new Float64Array(count).map((_, i) => valueFor(first + i));
    return [name, values] as const;
  });
  return Object.fromEntries(columns);
}

export async function solveChunk(
  plan: Plan,
  index: number,
  solver: Solver,
  controls: Controls,
): Promise<Chunk> {
  const first = index * plan.study.chunkSize;
  const count = membersInChunk(plan, index);
  const start = performance.now();
  const members = inputColumns(plan, first, count);
  const secondsSampling = secondsSince(start);
  const span = [plan.span.start, plan.span.end].map((time) =>
    typeof time === "number" ? time : time.subarray(first, first + count),
  );
  const options = {
    ...plan.options,
    ...controls,
    members,
    span,
    firstMember: first,
    ensembleSize: plan.design.size,
  };

  const triesDevice = canStayOnDevice(plan, count);
  const fromDevice = triesDevice ? await solveOnDevice(plan, solver, options) : undefined;
  const { result, summaries, seconds } =
    fromDevice ?? summariseOnHost(plan, await solver.solve(options));
  const health = healthOf(result, { sample: secondsSampling, summarise: seconds });
  const notes = triesDevice && !fromDevice ? [...health.notes, READ_BACK_NOTE] : health.notes;
  return {
    first,
    count,
    health: { ...health, notes },
    summaries,
    rows: plan.study.rows ? rowsOf(members, result) : undefined,
  };
}

/**
 * Every chunk in order, or `only` these, whose progress is then the whole. Each is solved when it
 * is asked for.
 */
export async function* solveChunks(
  plan: Plan,
  createSolver: CreateSolver,
  controls: Controls,
  only?: readonly number[],
): AsyncGenerator<Chunk> {
  const chunkCount = only?.length ?? plan.chunks;
  const total = only
    ? only.reduce((sum, index) => sum + membersInChunk(plan, index), 0)
    : plan.design.size;
  const solver = createSolver(plan.model);
  let fraction = 0;
  try {
    for (let done = 0; done < chunkCount; done++) {
      const membersBefore = done * plan.study.chunkSize;
      const onProgress = (progress: Progress): void => {
        // A chunk that is solved again starts from zero, but the study's progress never goes back.
        fraction = Math.max(fraction, (membersBefore + progress.fraction * progress.total) / total);
        const finished = membersBefore + progress.finished;
        controls.onProgress?.({ finished, total, fraction, phase: progress.phase });
      };
      yield await solveChunk(plan, only?.[done] ?? done, solver, { ...controls, onProgress });
    }
  } finally {
    solver.dispose();
  }
}
