// The three phases of an attempt. Each is one exported function that calls several kernels, because
// a call from JavaScript costs as much as a small kernel.
import { paddedSides } from "../linear/sides.js";
import { scalar as s } from "../wasm/arithmetic.js";
import { F64, I32, type ValueType } from "../wasm/codes.js";
import type { Code } from "../wasm/encoding.js";
import { ABSOLUTE, i32, type Callable } from "../wasm/instructions.js";
import type { ModuleBuilder, Signature } from "../wasm/module-builder.js";
import { defineDifferences, defineError } from "./emit-estimate.js";
import { definePredict } from "./emit-predict.js";
import { MODEL_KERNEL_PARAMETERS } from "./emit-program.js";
import { defineResidual, defineUpdate } from "./emit-sweep.js";
import { normAddress, settingAddress, stageOffset, type Layout, type SETTINGS } from "./layout.js";
import { range } from "./range.js";
import { NUMBER, pairsFor } from "./sizes.js";
import type { SchemeContext } from "./state-loop.js";

/**
 * What the method's module exports for each scheme, with the scheme's index after the name. `bank`
 * and `spare` are the addresses of the accepted and the other bank, and `points` is that of the
 * history's points. Fractions pass through `settings` and `norms`, since one that is an argument or
 * a result has to be allocated.
 */
export interface Phases {
  /** Evaluates what depends on time, makes the first guess, and factorises I − hγJ. */
  open(bank: number, points: number): void;
  /** Corrects the stages once. */
  sweep(bank: number): void;
  /** Writes the outcome to the spare bank, and estimates its error. */
  close(bank: number, spare: number): void;
}

/** Four of type `ModelKernel`, and the two functions of a `LinearSolver`. */
export type ModelCalls = Record<
  "clock" | "time" | "rhs" | "linearise" | "factor" | "solveTwice",
  Callable
>;

type SchemeCalls = Record<"predict" | "residual" | "update" | "differences" | "error", Callable>;

/** These come in as imports, so that JavaScript can stand in for any of them. */
export function importModel(module: ModuleBuilder): ModelCalls {
  const imported = (name: keyof ModelCalls, parameters: readonly ValueType[]): Callable =>
    module.importFunction("model", { name, parameters });
  return {
    clock: imported("clock", MODEL_KERNEL_PARAMETERS),
    time: imported("time", MODEL_KERNEL_PARAMETERS),
    rhs: imported("rhs", MODEL_KERNEL_PARAMETERS),
    linearise: imported("linearise", MODEL_KERNEL_PARAMETERS),
    factor: imported("factor", [F64]),
    solveTwice: imported("solveTwice", [I32]),
  };
}

/** Defines one scheme's kernels and its `Phases`. */
export function emitAttempt(context: SchemeContext, model: ModelCalls): void {
  const kernels: SchemeCalls = {
    predict: definePredict(context),
    residual: defineResidual(context),
    update: defineUpdate(context),
    differences: defineDifferences(context),
    error: defineError(context),
  };
  defineOpen(context, model, kernels);
  defineSweep(context, model, kernels);
  defineClose(context, model, kernels);
}

function defineOpen(context: SchemeContext, model: ModelCalls, kernels: SchemeCalls): void {
  const { module, layout, scheme } = context;
  const signature: Signature = {
    name: `open${scheme.index}`,
    exported: true,
    parameters: [I32, I32],
  };
  const ofTime = (kernel: Callable): Code =>
    callWith(kernel, layout.times, layout.timeValues, layout.timeValues, scheme.evaluated);
  // The Jacobian is taken at the guessed end. One from any earlier could be far stiffer, and would
  // then make a wrong end look converged.
  const lastStage = scheme.stages - 1;
  const endStates = layout.Y + stageOffset(lastStage, layout.block);
  const endTimeValues = layout.timeValues + stageOffset(lastStage, layout.timeBlock);

  module.define(signature, (_, bank, points) => [
    storeTimes(context),
    layout.timeBlock === 0 ? [] : [ofTime(model.clock), ofTime(model.time)],
    kernels.predict(bank.get, points.get),
    callWith(model.linearise, endStates, endTimeValues, layout.jacobian, 1),
    s.store(ABSOLUTE, normAddress(layout, "pivotGrowth"), s.constant(module, 0)),
    s.store(ABSOLUTE, normAddress(layout, "pivotCancellation"), s.constant(module, 0)),
    model.factor(s.mul(loadSetting(layout, "h"), s.constant(module, scheme.gamma))),
  ]);
}

function defineSweep(context: SchemeContext, model: ModelCalls, kernels: SchemeCalls): void {
  const { module, layout, scheme } = context;
  const signature: Signature = {
    name: `sweep${scheme.index}`,
    exported: true,
    parameters: [I32],
  };
  module.define(signature, (_, bank) => [
    callWith(model.rhs, layout.Y, layout.timeValues, layout.F, scheme.evaluated),
    kernels.residual(),
    solveTwice(context, model, scheme.stages),
    kernels.update(bank.get),
  ]);
}

function defineClose(context: SchemeContext, model: ModelCalls, kernels: SchemeCalls): void {
  const { module, scheme } = context;
  const signature: Signature = {
    name: `close${scheme.index}`,
    exported: true,
    parameters: [I32, I32],
  };
  module.define(signature, (_, bank, spare) => [
    kernels.differences(bank.get, spare.get),
    solveTwice(context, model, scheme.errorOnce[0].length),
    kernels.error(bank.get),
  ]);
}

function callWith(callable: Callable, ...integers: number[]): Code {
  return callable(...integers.map(i32.constant));
}

function loadSetting(layout: Layout, field: keyof typeof SETTINGS): Code {
  return s.load(ABSOLUTE, settingAddress(layout, field));
}

/** Stores the time of each evaluated stage. An odd stage out fills both lanes. */
function storeTimes(context: SchemeContext): Code {
  const { module, layout, scheme } = context;
  const timeOf = (stage: number): Code => {
    const isStartersExtra = stage === scheme.stages;
    if (isStartersExtra) return loadSetting(layout, "from");
    // Counted back from the end, so that the last stage is exactly at the time planned.
    const beforeEnd = s.constant(module, scheme.advance - scheme.c[stage]);
    return s.sub(loadSetting(layout, "to"), s.mul(beforeEnd, loadSetting(layout, "h")));
  };
  return range(0, 2 * pairsFor(scheme.evaluated)).map((lane) => {
    const stage = Math.min(lane, scheme.evaluated - 1);
    return s.store(ABSOLUTE, layout.times + lane * NUMBER, timeOf(stage));
  });
}

/** Nothing for an order that has no estimate of its error. */
function solveTwice({ layout }: SchemeContext, model: ModelCalls, sides: number): Code {
  return sides === 0 ? [] : callWith(model.solveTwice, paddedSides(layout.lists, sides));
}
