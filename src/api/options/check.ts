import { valueOf } from "../../job/inputs.js";
import type { Job } from "../../job/job.js";
import type { Request } from "../../job/request.js";
import { checkAtol, checkFinite, checkList, checkObject } from "../../model/check.js";
import { InputError, rejectUnknownKeys } from "../../model/errors.js";
import { LIMITS } from "../../model/limits.js";
import type { Model } from "../../model/spec.js";
import { systemOf } from "../../model/system/system.js";
import { parseOutputs } from "../../output/parse-outputs.js";
import { STEP_SIZE } from "../../tuning/step-size.js";
import type { SolveOptions } from "../types.js";
import { checkInputs, checkShared } from "./members.js";
import { checkSaves } from "./saves.js";
import { checkSettings, type Purpose } from "./settings.js";
import { checkRtol, checkStepping } from "./stepping.js";
import { checkTimeline } from "./timeline.js";
import { oneOf } from "./values.js";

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
  "stepsPerRound",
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
  "firings",
  "keep",
  "firstMember",
  "ensembleSize",
  "cancelPrevious",
];

export function checkOptionNames(options: SolveOptions): void {
  rejectUnknownKeys(checkObject(options, "options"), KEYS, "options", "an option");
}

function checkBreakpoints(given: unknown): Float64Array {
  return Float64Array.from(checkList(given ?? [], "breakpoints", checkFinite)).sort();
}

function ownOutputsOf({ spec }: Model): Record<string, string> | undefined {
  return spec.outputs && Object.fromEntries(spec.outputs.map((name) => [name, name]));
}

/** Checks every option before any work starts. */
export function checkOptions(model: Model, options: SolveOptions, purpose: Purpose): Request {
  const system = systemOf(model);
  checkOptionNames(options);
  const inputs = checkInputs(model, options);
  const shared = checkShared(model, options.set, inputs);
  const settings = checkSettings(options, system, purpose);
  // Only the GPU's dense LU does without the sparse plan.
  const mayBeDense = settings.linearSolver === "dense" && settings.backend !== "cpu";
  if (!mayBeDense || system.size > LIMITS.tightlyCoupledStates) system.checkCoupling();
  const live = purpose === "live";
  const wanted = options.outputs ?? (settings.keep === "gpu" ? undefined : ownOutputsOf(model));
  const parsed = parseOutputs(wanted, system, model.states, live);
  const { outputs, overTime } = parsed;
  if (settings.keep === "gpu" && outputs.computed) {
    const form = live ? "whole states, for a live ensemble" : "plain states";
    throw new InputError(
      "keep",
      `results stay on the GPU only as ${form}. Leave out "outputs", or keep them on the CPU.`,
    );
  }

  const atol = options.atol ?? model.spec.atol;
  const membersAtOnce =
    purpose === "chunks" ? Math.min(inputs.count, settings.chunkSize) : inputs.count;
  const stepping = checkStepping(options);
  const { declaredNonNegative } = system;
  // A fixed step cannot be shortened to keep a state above zero.
  const findsSigns = !declaredNonNegative && stepping.fixedStep === undefined;
  const job: Job = {
    rtol: checkRtol(options.rtol),
    atol: atol === undefined ? undefined : Float64Array.from(checkAtol(atol, model.states)),
    breakpoints: checkBreakpoints(options.breakpoints ?? model.spec.breakpoints),
    ...checkSaves(options.saveAt, inputs, outputs.names.length, membersAtOnce),
    ...stepping,
    ...shared,
    parameters: Float64Array.from([...shared.parameters, ...system.guarded.modes]),
    maxSpacing: system.isForced ? STEP_SIZE.forcedSpacing : Infinity,
    outputs,
    live,
    isCheck: false,
    slack: 1,
    origin: live ? valueOf(inputs.start, 0) : undefined,
    states: system.size,
    initial: system.initial,
    switches: overTime.length > 0 ? system.switchesWith(overTime) : system.switches,
    magnitudes: atol === undefined ? system.magnitudes : undefined,
    regrowing: atol === undefined ? system.regrowing : undefined,
    declaredNonNegative,
    signs: findsSigns ? system.signs : undefined,
    borders: system.borders,
    events: system.events,
    listsFirings: oneOf(options.firings, "firings", [false, true]),
  };
  checkTimeline(system, job, inputs, parsed);
  return { job, inputs, settings };
}
