// What a benchmark solves: one model, as an ensemble of any size and at any tolerance.
import type { Solve, SolveOptions } from "../api/types.js";
import { checkAtol } from "../model/check.js";
import { evaluatorOf } from "../model/expressions/program.js";
import type { Model } from "../model/spec.js";
import { systemOf } from "../model/system/system.js";

export type Columns = Readonly<Record<string, Float64Array>>;

/** The columns of the first `count` members. A member is the same whatever the count. */
export type Members = (count: number) => Columns;

export interface Workload {
  readonly solve: Solve;
  readonly model: Model;
  readonly options: SolveOptions & { readonly rtol: number };
  readonly members: Members;
}

/** The given members, over and over. */
export function cycled(columns: Readonly<Record<string, ArrayLike<number>>>): Members {
  const repeat = (column: ArrayLike<number>, count: number): Float64Array =>
    new Float64Array(count).map((_, member) => column[member % column.length]);
  return (count) =>
    Object.fromEntries(
      Object.entries(columns).map(([name, column]) => [name, repeat(column, count)]),
    );
}

/** The name of a parameter or a state, and its default value. */
type Input = [name: string, value: number];

function initialStates(model: Model): Input[] {
  const defaults = Object.values(model.spec.parameters ?? {});
  const initial = new Float64Array(model.states.length);
  evaluatorOf(systemOf(model).initial)(0, [], defaults, initial);
  return model.states.map((name, i) => [name, initial[i]]);
}

/**
 * The inputs for `spread` to vary. It multiplies, so they are the parameters that are not zero, or
 * else such initial states. Failing both, any one input serves to give the ensemble its size.
 */
export function variedInputs(model: Model, fixed: readonly string[] = []): Input[] {
  const isFree = ([name]: Input): boolean => !fixed.includes(name);
  const parameters = Object.entries(model.spec.parameters ?? {}).filter(isFree);
  const states = initialStates(model).filter(isFree);
  for (const inputs of [parameters, states]) {
    const nonzero = inputs.filter(([, value]) => value !== 0);
    if (nonzero.length > 0) return nonzero;
  }
  return [...parameters, ...states].slice(0, 1);
}

/** From −1 to 1, by an integer hash, so that every run and machine gets the same members. */
function scatter(member: number, input: number): number {
  let bits = Math.imul(member, 0x9e3779b1) ^ Math.imul(input + 1, 0x85ebca77);
  for (const multiplier of [0x2c1b3c6d, 0x297a2d39])
    bits = Math.imul(bits ^ (bits >>> 15), multiplier);
  return (bits ^ (bits >>> 15)) / 2 ** 31;
}

/**
 * The first member has the defaults. In the others, each input is up to `widest` times larger or
 * smaller.
 */
export function spread(inputs: readonly Readonly<Input>[], widest: number): Members {
  const column = (value: number, input: number, count: number): Float64Array =>
    new Float64Array(count).map((_, member) =>
      member === 0 ? value : value * widest ** scatter(member, input),
    );
  return (count) =>
    Object.fromEntries(inputs.map(([name, value], input) => [name, column(value, input, count)]));
}

/** atol keeps its ratio to rtol, so that digits mean the same at every tolerance. */
export function withRtol(workload: Workload, rtol: number): Workload {
  const { model, options } = workload;
  const given = options.atol ?? model.spec.atol;
  const atol =
    given === undefined
      ? undefined
      : Array.from(checkAtol(given, model.states), (value) => (value * rtol) / options.rtol);
  return { ...workload, options: { ...options, rtol, atol } };
}

export function withOptions(workload: Workload, options: SolveOptions): Workload {
  return { ...workload, options: { ...workload.options, ...options } };
}
