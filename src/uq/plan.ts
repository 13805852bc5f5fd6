// Checks a study, and works out what follows from it alone: its members, its columns and its chunks.
import type { Inputs } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import { KEYS, checkOptions } from "../api/options/check.js";
import { checkCount, oneOf } from "../api/options/values.js";
import type { SolveOptions } from "../api/types.js";
import { checkObject, isList } from "../model/check.js";
import { InputError, rejectUnknownKeys, show } from "../model/errors.js";
import { factorNames, withFactors } from "../model/factors.js";
import type { Model } from "../model/spec.js";
import { defineModel, systemOf } from "../model/system/system.js";
import { listedDesign, productDesign, radialDesign, type Design, type Sampling } from "./design.js";
import { FACTOR_SUMS, SHARED_SUMS } from "./estimators.js";
import { WORD } from "./random.js";
import { SAMPLERS } from "./samplers.js";
import { isSurface } from "./surface.js";
import type { Study } from "./types.js";
import { variedInputs, type Varied } from "./vary.js";

const SAMPLING_KEYS = ["samples", "sampler", "seed"] as const;
const OWN_KEYS = ["vary", ...SAMPLING_KEYS, "sensitivity", "groups", "summaries", "rows"];
/** The options of `runStudy`, which say how a study runs and not what it finds. */
export const CONTROLS = ["device", "workers", "signal", "onProgress", "onChunk"];
const NOT_DATA = [...CONTROLS, "firstMember", "keep", "cancelPrevious"];

const DEFAULT_SAMPLES = 1024;
const DEFAULT_MORRIS_SAMPLES = 32;

/** Indices and counts are 32-bit words. */
const MOST_MEMBERS = WORD - 1;

/** Each summary can take 8 kB. */
export const MOST_SUMMARIES = 50_000;

/** Sensitivity indices keep their sums in up to so many batches, which together may take 400 MB. */
export const MOST_BATCHES = 128;
const MOST_SUMS = 50_000_000;

/** A chunk holds at most this many values, 64 MB of them, and this many states, which bounds its time. */
const CHUNK_VALUES = 2 ** 23;
const CHUNK_STATES = 2 ** 18;
const CHUNK_MEMBERS = 2 ** 16;

export interface Plan {
  /** With the multipliers that the study names. */
  readonly model: Model;
  /** With its defaults filled in and its patterns spelt out. */
  readonly study: Study & Required<Pick<Study, "summaries" | "rows" | "chunkSize">>;
  readonly design: Design;
  /** What `solve` gets for every chunk, besides the members and their span. */
  readonly options: SolveOptions;
  readonly span: Pick<Inputs, "start" | "end">;
  readonly rtol: number;
  /** Where members end at different times, NaN stands for the end. */
  readonly times: readonly number[];
  /** The place in `times` of the one that members reach last. */
  readonly lastTime: number;
  readonly outputs: readonly string[];
  /** Whether the outputs are states as they are, which can stay on the device. */
  readonly plainStates: boolean;
  /** The values of one member: times × outputs. */
  readonly width: number;
  readonly chunks: number;
}

function checkSampling(study: Study, varied: readonly Varied[]): Sampling | undefined {
  if (varied.every(({ points }) => points !== undefined) && study.sensitivity === undefined) {
    const idle = SAMPLING_KEYS.find((key) => study[key] !== undefined);
    if (idle)
      throw new InputError(
        idle,
        "has no effect, since no input has a distribution. Vary one by a distribution, or leave this out.",
      );
    return undefined;
  }
  const {
    samples = study.sensitivity === "morris" ? DEFAULT_MORRIS_SAMPLES : DEFAULT_SAMPLES,
    seed = 0,
  } = study;
  if (checkCount(samples, "samples") < 2 && study.sensitivity)
    throw new InputError("samples", "sensitivity indices need at least 2.");
  if (!Number.isInteger(seed) || seed < 0 || seed >= WORD)
    throw new InputError(
      "seed",
      `must be a whole number from 0 to ${WORD - 1}, but is ${show(seed)}.`,
    );
  return { samples, sampler: oneOf(study.sampler, "sampler", SAMPLERS), seed };
}

function checkGroups(groups: unknown, varied: readonly Varied[]): Map<string, string> {
  const entries = checkObject(groups ?? {}, "groups");
  rejectUnknownKeys(
    entries,
    varied.map(({ name }) => name),
    "groups",
    "an input that varies",
  );
  for (const [name, group] of Object.entries(entries)) {
    if (typeof group !== "string" || group === "")
      throw new InputError(`groups.${name}`, `must be the name of a group, but is ${show(group)}.`);
    if (!Object.hasOwn(entries, group) && varied.some((input) => input.name === group))
      throw new InputError(
        `groups.${name}`,
        `${show(group)} is the name of an input that is not in the group.`,
      );
  }
  return new Map(Object.entries(entries as Record<string, string>));
}

function sampledDesign(
  study: Study,
  varied: readonly Varied[],
  sampling: Sampling | undefined,
): Design {
  if (study.members !== undefined || study.span?.some(isList))
    throw new InputError("vary", "cannot be combined with members that are listed one by one.");
  const groups = checkGroups(study.groups, varied);
  const design =
    study.sensitivity && sampling
      ? radialDesign(varied, sampling, study.sensitivity, groups)
      : productDesign(varied, sampling);
  if (design.size > MOST_MEMBERS)
    throw new InputError(
      sampling ? "samples" : "vary",
      `the study has ${design.size} members, and the limit is ${MOST_MEMBERS}.`,
    );
  return design;
}

function chunkSizeOf(
  asked: number | undefined,
  { block, inputs }: Design,
  width: number,
  states: number,
): number {
  const most = Math.min(
    CHUNK_MEMBERS,
    CHUNK_STATES / states,
    CHUNK_VALUES / (width + inputs.length),
  );
  return block * Math.max(1, Math.floor((asked ?? 2 ** Math.floor(Math.log2(most))) / block));
}

function timesOf(
  { saveTimes, savePlaces }: Job,
  { start, end }: Inputs,
): Pick<Plan, "times" | "lastTime"> {
  const [starts, ends] = [start, end].map((time) => (typeof time === "number" ? [time] : time));
  if (!saveTimes)
    return { times: [ends.every((time) => time === ends[0]) ? ends[0] : NaN], lastTime: 0 };
  const times = new Array<number>(saveTimes.length).fill(0);
  savePlaces.forEach((place, i) => (times[place] = saveTimes[i]));
  return { times, lastTime: savePlaces[ends[0] < starts[0] ? 0 : times.length - 1] };
}

export function planStudy(plain: Model, study: Study): Plan {
  systemOf(plain);
  const misplaced = CONTROLS.find((key) => key in checkObject(study, "study"));
  if (misplaced)
    throw new InputError(
      "study",
      `${show(misplaced)} is not part of a study. It goes in the third argument of runStudy.`,
    );
  rejectUnknownKeys(
    study,
    [...OWN_KEYS, ...KEYS.filter((key) => !NOT_DATA.includes(key))],
    "study",
    "part of a study",
  );
  const [fixed, listed] = (["set", "members"] as const).map((key) =>
    Object.keys(checkObject(study[key] ?? {}, key)),
  );
  const varied =
    study.vary === undefined
      ? []
      : variedInputs(
          study.vary,
          [...plain.parameters, ...plain.states, ...factorNames(plain.spec)],
          fixed,
        );
  if (study.sensitivity !== undefined) {
    oneOf(study.sensitivity, "sensitivity", ["sobol", "morris"]);
    if (varied.length === 0)
      throw new InputError(
        "vary",
        "sensitivity indices need at least one input with a distribution.",
      );
  }
  const spec = withFactors(plain.spec, [...varied.map(({ name }) => name), ...fixed, ...listed]);
  const model = spec === plain.spec ? plain : defineModel(spec);

  const options: SolveOptions = Object.fromEntries(
    Object.entries(study).filter(([key]) => !OWN_KEYS.includes(key)),
  );
  const { job, inputs } = checkOptions(
    model,
    { ...options, chunkSize: study.chunkSize ?? 1 },
    "chunks",
  );
  const sampling = checkSampling(study, varied);
  const design =
    varied.length > 0 ? sampledDesign(study, varied, sampling) : listedDesign(model, inputs);

  const { times, lastTime } = timesOf(job, inputs);
  const outputs = job.outputs.names;
  const width = times.length * outputs.length;
  const summaries = oneOf(study.summaries, "summaries", [true, false]);
  if (summaries && width > MOST_SUMMARIES) {
    throw new InputError(
      "outputs",
      `${outputs.length} outputs at ${times.length} times make ${width} summaries, and the limit is ${MOST_SUMMARIES}. Choose fewer outputs or times.`,
    );
  }
  const factors = design.factors?.length ?? 0;
  if (
    study.sensitivity &&
    width *
      Math.min(design.size / design.block, MOST_BATCHES) *
      (SHARED_SUMS + FACTOR_SUMS * factors) >
      MOST_SUMS
  ) {
    throw new InputError(
      "outputs",
      `${outputs.length} outputs at ${times.length} times for ${factors} inputs are too many indices. Choose fewer outputs or times.`,
    );
  }
  const rows =
    oneOf(study.rows, "rows", [false, true]) ||
    study.sensitivity !== undefined ||
    (summaries && isSurface(design));
  const chunkSize = chunkSizeOf(study.chunkSize, design, width, model.states.length);
  const vary =
    varied.length > 0
      ? Object.fromEntries(varied.map(({ name, text }) => [name, text]))
      : undefined;
  return {
    model,
    study: {
      ...study,
      span: study.span ?? spec.span,
      vary,
      ...sampling,
      rtol: job.rtol,
      summaries,
      rows,
      chunkSize,
    },
    design,
    options: { ...options, members: undefined, span: undefined },
    span: { start: inputs.start, end: inputs.end },
    rtol: job.rtol,
    times,
    lastTime,
    outputs,
    plainStates: job.outputs.computed === undefined,
    width,
    chunks: Math.ceil(design.size / chunkSize),
  };
}
