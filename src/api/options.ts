import { FAMILY } from "../method/family.js";
import {
  checkAtol,
  checkFinite,
  checkList,
  checkObject,
  checkPositive,
  checkSpan,
  isList,
} from "../model/check.js";
import { InputError, rejectUnknownKeys, show } from "../model/errors.js";
import { LIMITS } from "../model/limits.js";
import type { Model } from "../model/spec.js";
import { systemOf, type System } from "../model/system/system.js";
import { valueOf, type Column, type Inputs } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import { checkOutputs } from "../output/parse-outputs.js";
import { PRECISION_RULES } from "../tuning/precision.js";
import type { SolveOptions } from "./types.js";

const DEFAULT_RTOL = 1e-4;
const DEFAULT_MAX_STEPS = 1_000_000;
/** For results that come chunk by chunk. */
const DEFAULT_CHUNK_SIZE = 4096;
/** While nothing happens, steps would grow until they leap over a smooth pulse in the forcing. So it is looked at this often. */
const FORCED_SPACING = 0.01;
const DEFAULT_MEMORY_BUDGET = 512 << 20;

/** The most members, and the most members × saved times × states, of one run. The latter take 4 GB. */
export const MOST_MEMBERS = 50_000_000;
export const MOST_VALUES = 500_000_000;

export const KEYS: readonly (keyof SolveOptions)[] = [
  "span",
  "members",
  "set",
  "rtol",
  "atol",
  "saveAt",
  "breakpoints",
  "order",
  "choice",
  "fixedStep",
  "firstStep",
  "maxStep",
  "maxSteps",
  "backend",
  "precision",
  "linearSolver",
  "audit",
  "chunkSize",
  "memoryBudget",
  "workers",
  "device",
  "onProgress",
  "signal",
  "outputs",
  "keep",
  "firstMember",
  "cancelPrevious",
];

/** How a job is to be run. None of it reaches a member's steps. */
export type Settings = Required<
  Pick<
    SolveOptions,
    | "backend"
    | "precision"
    | "linearSolver"
    | "audit"
    | "memoryBudget"
    | "chunkSize"
    | "keep"
    | "firstMember"
    | "cancelPrevious"
  >
> &
  Pick<SolveOptions, "workers" | "device" | "onProgress" | "signal">;

/** A call whose options have been checked. */
export interface Request {
  readonly job: Job;
  readonly inputs: Inputs;
  readonly settings: Settings;
}

/** Whether the members' results are wanted all at once, chunk by chunk, or from a live ensemble. */
export type Purpose = "whole" | "chunks" | "live";

function optional<T>(
  value: unknown,
  place: string,
  check: (value: unknown, place: string) => T,
): T | undefined {
  return value === undefined ? undefined : check(value, place);
}

/** The first of the choices is the default. */
export function oneOf<const T>(value: unknown, place: string, choices: readonly T[]): T {
  if (value === undefined) return choices[0];
  if (!choices.includes(value as T))
    throw new InputError(
      place,
      `must be one of ${choices.map(show).join(", ")}, but is ${show(value)}.`,
    );
  return value as T;
}

export function checkCount(value: unknown, place: string): number {
  if (!Number.isInteger(value) || (value as number) < 1)
    throw new InputError(place, `must be a whole number of at least 1, but is ${show(value)}.`);
  return value as number;
}

/** A copy, so that the caller may reuse theirs during the run. NaN and infinity pass: they fail only their own member. */
export function checkColumn(value: unknown, place: string): Float64Array {
  if (!isList(value))
    throw new InputError(
      place,
      `must be a list with a number for each member, but is ${show(value)}.`,
    );
  if (value.length > MOST_MEMBERS)
    throw new InputError(
      place,
      `has ${value.length} members, and the limit for one run is ${MOST_MEMBERS}.`,
    );
  if (value instanceof Float64Array) return new Float64Array(value);
  const column = new Float64Array(value.length);
  for (let i = 0; i < column.length; i++) {
    const item = value[i];
    if (typeof item !== "number")
      throw new InputError(`${place}[${i}]`, `must be a number, but is ${show(item)}.`);
    column[i] = item;
  }
  return column;
}

/** The entries of `members` or `set`, each with the parameter or state that it names. */
export function namedInputs(
  model: Model,
  table: unknown,
  place: string,
): (Omit<Column, "values"> & { place: string; value: unknown })[] {
  const entries = checkObject(table ?? {}, place);
  rejectUnknownKeys(
    entries,
    [...model.parameters, ...model.states],
    place,
    "a parameter or a state",
  );
  return Object.entries(entries).map(([name, value]) => {
    const kind = model.parameters.includes(name) ? "parameter" : "state";
    return {
      kind,
      index: (kind === "parameter" ? model.parameters : model.states).indexOf(name),
      place: `${place}.${name}`,
      value,
    };
  });
}

function checkInputs(model: Model, options: SolveOptions): Inputs {
  let first: { place: string; count: number } | undefined;
  const column = (value: unknown, place: string): Float64Array => {
    const values = checkColumn(value, place);
    first ??= { place, count: values.length };
    if (values.length !== first.count)
      throw new InputError(
        place,
        `has ${values.length} values, but ${first.place} has ${first.count}. All columns must be equally long.`,
      );
    return values;
  };
  const columns = namedInputs(model, options.members, "members").map(
    ({ kind, index, place, value }) => ({ kind, index, values: column(value, place) }),
  );
  const span = options.span ?? model.spec.span;
  if (span === undefined)
    throw new InputError(
      "span",
      "is needed, since the model has none. Give the start and the end.",
    );
  const [start, end] = checkSpan(span, (value, place) =>
    isList(value) ? column(value, place) : checkFinite(value, place),
  );
  return { count: first?.count ?? 1, columns, start, end };
}

export function checkSaves(
  saveAt: unknown,
  inputs: Inputs,
  columns: number,
  membersAtOnce: number,
): Pick<Job, "saveTimes" | "savePlaces"> {
  const values = membersAtOnce * (isList(saveAt) ? saveAt.length : 1) * columns;
  if (values > MOST_VALUES) {
    const place = saveAt === undefined ? "members" : "saveAt";
    throw new InputError(
      place,
      `members × saved times × states is ${values}, and the limit for one run is ${MOST_VALUES}. Save fewer times, or solve the members in parts.`,
    );
  }
  if (saveAt === undefined) return { saveTimes: undefined, savePlaces: Uint32Array.of(0) };
  const times = checkList(saveAt, "saveAt", checkFinite);
  if (times.length === 0) throw new InputError("saveAt", "must hold at least one time.");
  const savePlaces = Uint32Array.from(times.keys()).sort((a, b) => times[a] - times[b]);
  const shared = typeof inputs.start === "number" && typeof inputs.end === "number";
  for (let member = 0; member < (shared ? 1 : inputs.count); member++) {
    const [start, end] = [valueOf(inputs.start, member), valueOf(inputs.end, member)];
    if (!Number.isFinite(end - start)) continue;
    for (const i of [savePlaces[0], savePlaces[times.length - 1]]) {
      if (times[i] < Math.min(start, end) || times[i] > Math.max(start, end)) {
        throw new InputError(
          "saveAt",
          `the time ${times[i]} is outside the span${shared ? "" : ` of member ${member}`}, ${start} to ${end}.`,
        );
      }
    }
  }
  return { saveTimes: Float64Array.from(savePlaces, (i) => times[i]), savePlaces };
}

function checkRtol(value: unknown): number {
  const rtol = checkPositive(value ?? DEFAULT_RTOL, "rtol");
  if (rtol >= 1) throw new InputError("rtol", `must be below 1, but is ${rtol}.`);
  const { leastRtol } = PRECISION_RULES.f64;
  if (rtol < leastRtol)
    throw new InputError(
      "rtol",
      `${rtol} asks for more digits than f64 has. The least is ${leastRtol}.`,
    );
  return rtol;
}

function checkStepping(
  options: SolveOptions,
): Pick<Job, "order" | "choice" | "fixedStep" | "firstStep" | "maxStep" | "maxSteps"> {
  const chosen = oneOf(options.order, "order", ["auto", ...FAMILY.map(({ k }) => k)]);
  const [fixedStep, firstStep] = (["fixedStep", "firstStep"] as const).map((key) =>
    optional(options[key], key, checkPositive),
  );
  const maxStep =
    options.maxStep === Infinity ? undefined : optional(options.maxStep, "maxStep", checkPositive);
  if (chosen === 3 && fixedStep === undefined) {
    throw new InputError(
      "order",
      "the method of order 3 has too few nodes to estimate its error, so it runs only with a fixed step. Give one, or choose order 4 or higher.",
    );
  }
  if (fixedStep !== undefined && (firstStep ?? maxStep) !== undefined) {
    throw new InputError(
      firstStep === undefined ? "maxStep" : "firstStep",
      "cannot be combined with a fixed step.",
    );
  }
  // Choosing an order needs error control, so a fixed step takes the lowest order that adaptive runs use.
  const order = chosen !== "auto" ? chosen : fixedStep === undefined ? undefined : 4;
  const maxSteps = Math.min(
    optional(options.maxSteps, "maxSteps", checkCount) ?? DEFAULT_MAX_STEPS,
    2 ** 31 - 1,
  );
  return {
    order,
    choice: oneOf(options.choice, "choice", [2, 1]),
    fixedStep,
    firstStep,
    maxStep: maxStep ?? Infinity,
    maxSteps,
  };
}

function checkSettings(options: SolveOptions, system: System, purpose: Purpose): Settings {
  const { device, onProgress, signal } = options;
  const backend = oneOf(options.backend, "backend", ["auto", "gpu", "cpu"]);
  const precision = oneOf(options.precision, "precision", ["auto", "f32", "df64", "f64"]);
  const linearSolver = oneOf(options.linearSolver, "linearSolver", ["auto", "sparse", "dense"]);
  if (backend === "gpu" && precision === "f64")
    throw new InputError("precision", 'the GPU has no f64. Choose "df64", or the CPU.');
  if (linearSolver === "dense" && system.size > LIMITS.denseStates) {
    throw new InputError(
      "linearSolver",
      `"dense" takes at most ${LIMITS.denseStates} states, and the model has ${system.size}.`,
    );
  }
  if (device !== undefined && typeof device?.createComputePipelineAsync !== "function")
    throw new InputError("device", `must be a GPUDevice, but is ${show(device)}.`);
  if (onProgress !== undefined && typeof onProgress !== "function")
    throw new InputError("onProgress", `must be a function, but is ${show(onProgress)}.`);
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function")
    throw new InputError("signal", `must be an AbortSignal, but is ${show(signal)}.`);
  const [chunkSize, workers] = (["chunkSize", "workers"] as const).map((key) =>
    optional(options[key], key, checkCount),
  );
  const memoryBudget =
    optional(options.memoryBudget, "memoryBudget", checkPositive) ?? DEFAULT_MEMORY_BUDGET;
  const { firstMember = 0 } = options;
  if (!Number.isSafeInteger(firstMember) || firstMember < 0)
    throw new InputError(
      "firstMember",
      `must be a whole number from 0 up, but is ${show(firstMember)}.`,
    );
  return {
    backend,
    precision,
    linearSolver,
    memoryBudget,
    workers,
    device,
    onProgress,
    signal,
    firstMember,
    chunkSize: chunkSize ?? (purpose === "chunks" ? DEFAULT_CHUNK_SIZE : Infinity),
    audit: oneOf(options.audit, "audit", [true, false]),
    keep: oneOf(options.keep, "keep", ["cpu", "gpu"]),
    cancelPrevious: oneOf(options.cancelPrevious, "cancelPrevious", [false, true]),
  };
}

/** Checks every option before any work starts. */
export function checkOptions(model: Model, options: SolveOptions, purpose: Purpose): Request {
  const system = systemOf(model);
  rejectUnknownKeys(checkObject(options, "options"), KEYS, "options", "an option");
  const inputs = checkInputs(model, options);
  const parameters = Float64Array.from(Object.values(model.spec.parameters ?? {}));
  const sharedStates: [number, number][] = [];
  for (const { kind, index, place, value } of namedInputs(model, options.set, "set")) {
    if (inputs.columns.some((column) => column.kind === kind && column.index === index))
      throw new InputError(place, "is also a column of the members.");
    if (kind === "parameter") parameters[index] = checkFinite(value, place);
    else sharedStates.push([index, checkFinite(value, place)]);
  }
  const atol = options.atol ?? model.spec.atol;
  const settings = checkSettings(options, system, purpose);
  const live = purpose === "live";
  const outputs = checkOutputs(options.outputs, system, model.states, live);
  if (settings.keep === "gpu" && outputs.computed) {
    throw new InputError(
      "keep",
      `results stay on the GPU only as ${live ? "whole states, for a live ensemble" : "plain states"}. Leave out "outputs", or keep them on the CPU.`,
    );
  }
  const job: Job = {
    rtol: checkRtol(options.rtol),
    atol: atol === undefined ? undefined : Float64Array.from(checkAtol(atol, model.states)),
    breakpoints: Float64Array.from(
      checkList(options.breakpoints ?? model.spec.breakpoints ?? [], "breakpoints", checkFinite),
    ).sort(),
    ...checkSaves(
      options.saveAt,
      inputs,
      outputs.names.length,
      purpose === "chunks" ? Math.min(inputs.count, settings.chunkSize) : inputs.count,
    ),
    maxSpacing:
      system.isForced && !live && (options.maxStep ?? options.fixedStep) === undefined
        ? FORCED_SPACING
        : Infinity,
    outputs,
    live,
    ...checkStepping(options),
    states: system.size,
    parameters,
    sharedStates,
    initial: system.initial,
    switches: system.switches,
    probe: atol === undefined && !system.functions ? system.wholeRhs : undefined,
  };
  return { job, inputs, settings };
}
