// Solves one chunk of a study. Its content depends on the plan and its index, and on no other.
import { checkOptions } from "../api/options/check.js";
import type { Use } from "../api/series.js";
import type { Result } from "../api/types.js";
import { allIndices } from "../job/indices.js";
import type { Request } from "../job/request.js";
import { InputError } from "../model/errors.js";
import { PRECISION_RULES } from "../tuning/precision.js";
import { SUMMARISING } from "../tuning/studies.js";
import { excerptsOf } from "./excerpt.js";
import { healthOf, okMembers } from "./health.js";
import type { Plan } from "./plan.js";
import { WORDS_READ, reduceOnDevice } from "./reduce.js";
import { summariseColumns } from "./summary.js";
import type { Chunk, Controls, Rows } from "./types.js";

const READ_BACK_NOTE =
  "Some members could not be summarised on the GPU, so they were solved again and read back.";

/** Solves a request, whose result lasts only while it is used. */
type SolveRequest = <T>(request: Request, use: Use<T>) => Promise<T>;

interface Summarised extends Pick<Chunk, "summaries" | "excerpt" | "course"> {
  /** The time that they took. */
  readonly seconds: number;
}

const secondsSince = (start: number): number => (performance.now() - start) / 1000;

export function canStayOnDevice({ study, plainStates, rtol }: Plan, count: number): boolean {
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

function summariseOnHost(plan: Plan, result: Result): Summarised {
  const { study, width, design } = plan;
  if (!study.summaries) return { seconds: 0 };
  const start = performance.now();
  const { isSample } = design;
  const samplesAmong = (members: Uint32Array): Uint32Array =>
    isSample ? members.filter((member) => isSample(result.firstMember + member)) : members;
  const okSamples = samplesAmong(okMembers(result));
  const sampleCount = samplesAmong(allIndices(result.size)).length;
  const summaries = summariseColumns(result.values, width, okSamples, sampleCount);
  return { summaries, ...excerptsOf(plan, result, okSamples), seconds: secondsSince(start) };
}

/** Undefined if f32 is too narrow for the values. */
async function summariseWhereKept(
  plan: Plan,
  result: Result,
  firstRow: number,
): Promise<Summarised | undefined> {
  const { onDevice, size, precisions } = result;
  if (!onDevice) return summariseOnHost(plan, result);
  const start = performance.now();
  const summaries = await reduceOnDevice(onDevice, size, plan.width, precisions.f64 > 0, firstRow);
  return summaries && { summaries, seconds: secondsSince(start) };
}

function rowsOf(inputs: Rows["inputs"], result: Result): Rows {
  const members = Array.from({ length: result.size }, (_, member) => result.member(member));
  return {
    inputs,
    statuses: members.map(({ status }) => status),
    precisions: members.map(({ precision }) => precision),
    values: result.values.slice(),
  };
}

/** The last chunk may be short. */
export function membersInChunk({ study, design }: Plan, index: number): number {
  return Math.min(study.chunkSize, design.size - index * study.chunkSize);
}

/** The request for some of a study's members, and their inputs by name. */
export function requestFor(
  plan: Plan,
  members: Uint32Array,
  controls: Controls,
): { request: Request; columns: Rows["inputs"] } {
  const { model, design, span } = plan;
  const columnOf = (valueFor: (member: number) => number): Float64Array =>
    new Float64Array(members.length).map((_, i) => valueFor(members[i]));
  const columns = Object.fromEntries(
    design.inputs.map(({ name, valueFor }) => [name, columnOf(valueFor)]),
  );
  const options = {
    ...plan.options,
    ...controls,
    members: columns,
    span: [span.start, span.end].map((time) =>
      typeof time === "number" ? time : columnOf((member) => time[member]),
    ),
    // A study's chunks share the device, so their size is no limit to what it holds.
    chunkSize: undefined,
    firstMember: members[0],
    ensembleSize: design.size,
  };
  return { request: checkOptions(model, options, "whole"), columns };
}

export async function solveChunk(
  plan: Plan,
  index: number,
  controls: Controls,
  solve: SolveRequest,
): Promise<Chunk> {
  const first = index * plan.study.chunkSize;
  const count = membersInChunk(plan, index);
  const start = performance.now();
  const members = allIndices(count).map((i) => first + i);
  const { request, columns } = requestFor(plan, members, controls);
  const secondsSampling = secondsSince(start);
  const chunkOf = (result: Result, { seconds, ...summarised }: Summarised): Chunk => ({
    first,
    count,
    health: healthOf(result, { sample: secondsSampling, summarise: seconds }),
    ...summarised,
    rows: plan.study.rows ? rowsOf(columns, result) : undefined,
  });
  const readingBack = (): Promise<Chunk> =>
    solve(request, (result) => chunkOf(result, summariseOnHost(plan, result)));
  if (!canStayOnDevice(plan, count)) return readingBack();

  try {
    const keeping: Request = { ...request, settings: { ...request.settings, keep: "gpu" } };
    const chunk = await solve(keeping, async (result, firstRow) => {
      const summarised = await summariseWhereKept(plan, result, firstRow);
      return summarised && chunkOf(result, summarised);
    });
    if (chunk) return chunk;
  } catch (error) {
    // If the device failed or had no room, the values can still be read back.
    if (controls.signal?.aborted || (error instanceof InputError && error.place !== "keep"))
      throw error;
  }
  const chunk = await readingBack();
  return { ...chunk, health: { ...chunk.health, notes: [...chunk.health.notes, READ_BACK_NOTE] } };
}
