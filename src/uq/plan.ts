// Works out what follows from a study alone: its members, its columns and its chunks.
import { checkOptions } from "../api/options/check.js";
import { oneOf } from "../api/options/values.js";
import type { SolveOptions } from "../api/types.js";
import { type Inputs, valueOf } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import { checkObject } from "../model/check.js";
import { InputError } from "../model/errors.js";
import { withFactors } from "../model/factors.js";
import type { Model } from "../model/spec.js";
import { initialsOf, withInitialsNamed } from "../model/species.js";
import { defineModel, systemOf } from "../model/system/system.js";
import { STUDY_CHUNK, BOOTSTRAP } from "../tuning/studies.js";
import { checkKeys, checkVaried, STUDY_KEYS, checkSampling, checkDesign } from "./check-study.js";
import { checkCorrelations, type Correlation } from "./correlation.js";
import { listedDesign, type Design, isSurface } from "./design.js";
import { sumsLength } from "./estimators.js";
import { signWarnings } from "./signs.js";
import type { Study } from "./types.js";
import type { Varied } from "./vary.js";

/** Each summary can take 8 kB. */
export const MOST_SUMMARIES = 50_000;

/** The sums behind sensitivity indices may take 400 MB. */
const MOST_SUMS = 50_000_000;

export interface Plan {
  /** With the multipliers that the study names. */
  readonly model: Model;
  /** With its defaults filled in and its patterns spelt out. */
  readonly study: Study & Required<Pick<Study, "summaries" | "rows" | "chunkSize">>;
  /** The inputs that each pattern of `vary` matched. */
  readonly matches: ReadonlyMap<string, readonly string[]>;
  readonly design: Design;
  /** Reasons to doubt that the study is what was meant, in sentences for the user. */
  readonly warnings: readonly string[];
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

/**
 * A whole number of blocks. By default, as many as fit in the largest power of two within the
 * limits.
 */
function chunkSizeOf(
  asked: number | undefined,
  { block, inputs }: Design,
  width: number,
  states: number,
): number {
  const most = Math.min(
    STUDY_CHUNK.mostMembers,
    STUDY_CHUNK.mostStates / states,
    STUDY_CHUNK.mostValues / (width + inputs.length),
  );
  const wanted = asked ?? 2 ** Math.floor(Math.log2(most));
  return block * Math.max(1, Math.floor(wanted / block));
}

function timesOf(
  { saveTimes, savePlaces }: Job,
  { start, end }: Inputs,
): Pick<Plan, "times" | "lastTime"> {
  const firstEnd = valueOf(end, 0);
  if (!saveTimes) {
    const endTogether = typeof end === "number" || end.every((time) => time === firstEnd);
    return { times: [endTogether ? firstEnd : NaN], lastTime: 0 };
  }
  const times = new Array<number>(saveTimes.length).fill(0);
  for (let i = 0; i < savePlaces.length; i++) times[savePlaces[i]] = saveTimes[i];
  const backwards = firstEnd < valueOf(start, 0);
  return { times, lastTime: savePlaces[backwards ? 0 : times.length - 1] };
}

function checkSummariesFit(outputs: number, times: number): void {
  const count = outputs * times;
  if (count > MOST_SUMMARIES)
    throw new InputError(
      "outputs",
      `${outputs} outputs at ${times} times make ${count} summaries, ` +
        `and the limit is ${MOST_SUMMARIES}. Choose fewer outputs or times.`,
    );
}

function checkIndicesFit(outputs: number, times: number, design: Design): void {
  const factors = design.factors?.length ?? 0;
  const batches = Math.min(design.size / design.block, BOOTSTRAP.mostBatches);
  if (outputs * times * batches * sumsLength(factors) > MOST_SUMS)
    throw new InputError(
      "outputs",
      `${outputs} outputs at ${times} times for ${factors} inputs are too many indices. ` +
        "Choose fewer outputs or times.",
    );
}

/** The study's `vary`, with an entry for each input in place of its patterns. */
function speltOut(varied: readonly Varied[]): Study["vary"] {
  if (varied.length === 0) return undefined;
  return Object.fromEntries(varied.map(({ name, text }) => [name, text]));
}

function byPair(correlations: readonly Correlation[]): Study["correlate"] {
  return Object.fromEntries(correlations.map(({ pair, value }) => [pair.join(), value]));
}

function matchesOf(varied: readonly Varied[]): Map<string, string[]> {
  const matched = varied.filter(({ name, key }) => name !== key);
  const matches = new Map(matched.map(({ key }): [string, string[]] => [key, []]));
  for (const { name, key } of matched) matches.get(key)?.push(name);
  return matches;
}

/** The same study, with a parameter in the place of each species that stands for one. */
function withPlainInputs({ spec }: Model, study: Study): Study {
  const keys = (["vary", "groups", "set", "members"] as const).filter((key) => study[key]);
  const tables = keys.map((key) => [key, withInitialsNamed(spec, study[key], key)]);
  return { ...study, ...Object.fromEntries(tables) };
}

/** Throws an `InputError` for any fault of the study, before anything is solved. */
export function planStudy(givenModel: Model, givenStudy: Study): Plan {
  // Refuses a model that `defineModel` did not make.
  systemOf(givenModel);
  checkKeys(givenStudy);
  const study = withPlainInputs(givenModel, givenStudy);
  const fixed = Object.keys(checkObject(study.set ?? {}, "set"));
  const listed = Object.keys(checkObject(study.members ?? {}, "members"));
  const varied = checkVaried(givenModel, study);
  const model = addFactors(givenModel, [...varied.map(({ name }) => name), ...fixed, ...listed]);

  const options: SolveOptions = Object.fromEntries(
    Object.entries(study).filter(([key]) => !STUDY_KEYS.includes(key)),
  );
  const { job, inputs } = checkOptions(
    model,
    { ...options, chunkSize: study.chunkSize ?? 1 },
    "chunks",
  );
  const sampling = checkSampling(study, varied);
  const correlations = checkCorrelations(study.correlate, varied, initialsOf(model.spec));
  const design =
    varied.length > 0
      ? checkDesign(study, varied, sampling, correlations)
      : listedDesign(model, inputs);

  const { times, lastTime } = timesOf(job, inputs);
  const outputs = job.outputs.names;
  const width = times.length * outputs.length;
  const summaries = oneOf(study.summaries, "summaries", [true, false]);
  if (summaries) checkSummariesFit(outputs.length, times.length);
  if (study.sensitivity) checkIndicesFit(outputs.length, times.length, design);
  const needsRows = study.sensitivity !== undefined || (summaries && isSurface(design));
  const rows = oneOf(study.rows, "rows", [false, true]) || needsRows;
  const chunkSize = chunkSizeOf(study.chunkSize, design, width, model.states.length);
  return {
    model,
    // A checkpoint's manifest hashes this object, so the order of its keys must stay.
    study: {
      ...study,
      span: study.span ?? model.spec.span,
      vary: speltOut(varied),
      ...(study.correlate && { correlate: byPair(correlations) }),
      ...sampling,
      rtol: job.rtol,
      summaries,
      rows,
      chunkSize,
    },
    matches: matchesOf(varied),
    design,
    warnings: signWarnings(model, { job, inputs }, varied, design),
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

/** The model with a parameter for each of `names` that is a multiplier. */
export function addFactors(model: Model, names: Iterable<string>): Model {
  const spec = withFactors(model.spec, names);
  return spec === model.spec ? model : defineModel(spec);
}
