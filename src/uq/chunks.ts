// Solves a study chunk by chunk. A chunk's content depends on the plan and its index, and on nothing solved before it.
import type { CreateSolver, Progress, Result, SolveOptions, Solver } from "../api/types.js";
import { allIndices } from "../job/indices.js";
import { InputError } from "../model/errors.js";
import { PRECISION_RULES } from "../tuning/precision.js";
import { healthOf, okMembers } from "./health.js";
import type { Plan } from "./plan.js";
import { WORDS_READ, reduceOnDevice } from "./reduce.js";
import { summariseColumns } from "./summary.js";
import type { Chunk, Controls, Rows, Summary } from "./types.js";

/** Reducing on the device is worth its two round trips when it reads back at most this share of the values. */
const READBACK_SHARE = 1 / 2;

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
    WORDS_READ <= READBACK_SHARE * count
  );
}

function summariseHere({ study, width, design: { isSample } }: Plan, result: Result): Solved {
  if (!study.summaries) return { result, seconds: 0 };
  const start = performance.now();
  const samples = (members: Uint32Array): Uint32Array =>
    isSample ? members.filter((member) => isSample(result.firstMember + member)) : members;
  const summaries = summariseColumns(
    result.values,
    width,
    samples(okMembers(result)),
    samples(allIndices(result.size)).length,
  );
  return { result, summaries, seconds: secondsSince(start) };
}

/** Undefined if the values have to be read back after all: the device failed, had no room, or f32 is too narrow for them. */
async function solveOnDevice(
  plan: Plan,
  solver: Solver,
  options: SolveOptions,
): Promise<Solved | undefined> {
  try {
    const result = await solver.solve({ ...options, keep: "gpu" });
    const { onDevice, size, precisions } = result;
    if (!onDevice) return summariseHere(plan, result);
    const start = performance.now();
    const summaries = await reduceOnDevice(onDevice, size, plan.width, precisions.f64 > 0).finally(
      () => onDevice.destroy(),
    );
    return summaries && { result, summaries, seconds: secondsSince(start) };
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

export async function solveChunk(
  plan: Plan,
  index: number,
  solver: Solver,
  controls: Controls,
): Promise<Chunk> {
  const { design, study } = plan;
  const first = index * study.chunkSize;
  const count = Math.min(study.chunkSize, design.size - first);
  const start = performance.now();
  const members = Object.fromEntries(
    design.inputs.map(({ name, valueFor: of }) => [
      name,
      new Float64Array(count).map((_, i) => of(first + i)),
    ]),
  );
  const sample = secondsSince(start);
  const span = [plan.span.start, plan.span.end].map((time) =>
    typeof time === "number" ? time : time.subarray(first, first + count),
  );
  const options = { ...plan.options, ...controls, members, span, firstMember: first };

  const mayStay = canStayOnDevice(plan, count);
  const reduced = mayStay ? await solveOnDevice(plan, solver, options) : undefined;
  const { result, summaries, seconds } =
    reduced ?? summariseHere(plan, await solver.solve(options));
  const health = healthOf(result, { sample, summarise: seconds });
  const notes =
    mayStay && !reduced
      ? [
          ...health.notes,
          "Some members could not be summarised on the GPU, so they were solved again and read back.",
        ]
      : health.notes;
  return {
    first,
    count,
    health: { ...health, notes },
    summaries,
    rows: study.rows ? rowsOf(members, result) : undefined,
  };
}

/** Every chunk in order, or `only` these, whose progress is then the whole. Each is solved when it is asked for. */
export async function* solveChunks(
  plan: Plan,
  createSolver: CreateSolver,
  controls: Controls,
  only?: readonly number[],
): AsyncGenerator<Chunk> {
  const { chunkSize } = plan.study;
  const total =
    only?.reduce(
      (sum, index) => sum + Math.min(chunkSize, plan.design.size - index * chunkSize),
      0,
    ) ?? plan.design.size;
  const solver = createSolver(plan.model);
  let reached = 0;
  try {
    for (let done = 0; done < (only?.length ?? plan.chunks); done++) {
      const onProgress = (progress: Progress): void => {
        // A chunk that is solved again starts from zero.
        reached = Math.max(
          reached,
          (done * chunkSize + progress.fraction * progress.total) / total,
        );
        controls.onProgress?.({
          finished: done * chunkSize + progress.finished,
          total,
          fraction: reached,
          phase: progress.phase,
        });
      };
      yield await solveChunk(plan, only?.[done] ?? done, solver, { ...controls, onProgress });
    }
  } finally {
    solver.dispose();
  }
}
