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

/** The inputs that `spread` varies, with their defaults: the parameters that are not zero, or else such initial states, or else any one. */
export function variedInputs(model: Model, fixed: readonly string[] = []): [string, number][] {
  const parameters = Object.entries(model.spec.parameters ?? {});
  const initial = new Float64Array(model.states.length);
  evaluatorOf(systemOf(model).initial)(
    0,
    [],
    parameters.map(([, value]) => value),
    initial,
  );
  const groups = [
    parameters,
    model.states.map((name, i): [string, number] => [name, initial[i]]),
  ].map((group) => group.filter(([name]) => !fixed.includes(name)));
  return (
    groups
      .map((group) => group.filter(([, value]) => value !== 0))
      .find((group) => group.length > 0) ?? groups.flat().slice(0, 1)
  );
}

/** From −1 to 1, by an integer hash, so that every run and every machine gets the same members. */
function scatter(member: number, input: number): number {
  let bits = Math.imul(member, 0x9e3779b1) ^ Math.imul(input + 1, 0x85ebca77);
  for (const multiplier of [0x2c1b3c6d, 0x297a2d39])
    bits = Math.imul(bits ^ (bits >>> 15), multiplier);
  return (bits ^ (bits >>> 15)) / 2 ** 31;
}

/** The first member has the defaults. In the others, each input is up to `widest` times larger or smaller. */
export function spread(inputs: readonly (readonly [string, number])[], widest: number): Members {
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
