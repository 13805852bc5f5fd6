// What tests see of a solve. It is plain data, so that it is the same from Node and from the page.
import type { MemberResult, Model, ModelSpec, Result } from "../../src/index.js";
import { defineModel } from "../../src/model/system/system.js";

export interface SolvedMember extends MemberResult {
  /** Its saved values, time by time. */
  readonly values: number[];
}

export interface Solved extends Omit<Result, "state" | "member"> {
  readonly members: readonly SolvedMember[];
}

export function plain(whole: Result): Solved {
  const result = Object.fromEntries(
    Object.entries(whole).filter(([, value]) => typeof value !== "function"),
  ) as Omit<Solved, "members">;
  const width = result.times.length * result.states.length;
  const members = Array.from({ length: result.size }, (_, i) => ({
    ...whole.member(i),
    values: [...result.values.subarray(i * width, (i + 1) * width)],
  }));
  return { ...result, members };
}

const models = new Map<string, Model>();

/** One model for equal specs, so that what is compiled for it serves every test. */
export function modelOf(spec: ModelSpec): Model {
  if (typeof spec.derivatives === "function") return defineModel(spec);
  const key = JSON.stringify(spec);
  if (!models.has(key)) models.set(key, defineModel(spec));
  return models.get(key) as Model;
}
