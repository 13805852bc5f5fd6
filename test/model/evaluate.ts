import { InputError } from "../../src/model/errors.js";
import { evaluatorOf, programFor } from "../../src/model/expressions/program.js";
import type { ModelSpec } from "../../src/model/spec.js";
import { defineModel, systemOf, type System } from "../../src/model/system/system.js";

export const systemFor = (spec: ModelSpec): System => systemOf(defineModel(spec));

export interface Point {
  readonly t?: number;
  /** States and parameters that differ from the model's own values. */
  readonly at?: Readonly<Record<string, number>>;
}

function evaluate(
  spec: ModelSpec,
  system: System,
  program: System["initial"],
  count: number,
  { t = 0, at = {} }: Point,
): Float64Array {
  const given = new Map(Object.entries(at));
  const p = Object.entries(spec.parameters ?? {}).map(([name, value]) => given.get(name) ?? value);
  p.push(...system.guarded.modes);
  const initial = new Float64Array(system.size);
  evaluatorOf(system.initial)(0, [], p, initial);
  const out = new Float64Array(count);
  evaluatorOf(program)(
    t,
    Object.keys(spec.states).map((name, i) => given.get(name) ?? initial[i]),
    p,
    out,
  );
  return out;
}

/** The derivative of each state, by name. */
export function slopes(spec: ModelSpec, point: Point = {}): Record<string, number> {
  const system = systemFor(spec);
  const values = evaluate(spec, system, programFor(system.equations.rhs), system.size, point);
  return Object.fromEntries(Object.keys(spec.states).map((name, i) => [name, values[i]]));
}

/** The Jacobian's entries, each as "row/column". */
export function jacobianAt(spec: ModelSpec, point: Point = {}): Record<string, number> {
  const system = systemFor(spec);
  const { jacobian } = system;
  const names = Object.keys(spec.states);
  const values = evaluate(
    spec,
    system,
    programFor(jacobian.map(({ node }) => node)),
    jacobian.length,
    point,
  );
  return Object.fromEntries(
    jacobian.map(({ row, column }, i) => [`${names[row]}/${names[column]}`, values[i]]),
  );
}

/** The fault that `attempt` reports, if any. Any other exception is a crash, and is thrown on. */
export function faultOf(attempt: () => unknown): InputError | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
