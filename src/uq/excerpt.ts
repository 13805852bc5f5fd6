// The little of its members' own values that a study keeps beside its summaries, for figures.
import type { Result } from "../api/types.js";
import { EXCERPT } from "../tuning/studies.js";
import type { Plan } from "./plan.js";
import type { Chunk, Excerpt, StudyResult } from "./types.js";

/** The outputs that an excerpt has. */
export function excerptedOutputs({ outputs }: Plan): string[] {
  return outputs.slice(0, EXCERPT.mostOutputs);
}

/** A lone member's values at every time, as far as it got, or else those of the first samples. */
export function excerptsOf(
  plan: Plan,
  result: Result,
  okSamples: Uint32Array,
): Pick<Chunk, "excerpt" | "course"> {
  const { design, width, lastTime, outputs } = plan;
  if (design.size === 1) return { course: result.values.slice() };
  const columns = excerptedOutputs(plan).length;
  const { firstMember, values } = result;
  const kept = okSamples.filter(
    (member) => firstMember + member < EXCERPT.mostSamples * design.block,
  );
  // The first members of a grid lie in one corner of it.
  if (kept.length === 0 || design.inputs.some(({ points }) => points !== undefined)) return {};
  const excerpt = {
    members: kept.map((member) => firstMember + member),
    values: new Float64Array(kept.length * columns),
  };
  for (const [i, member] of kept.entries()) {
    const row = member * width + lastTime * outputs.length;
    excerpt.values.set(values.subarray(row, row + columns), i * columns);
  }
  return { excerpt };
}

/** The excerpts of a study's chunks, as columns by name. */
export function firstSamplesOf(
  plan: Plan,
  excerpts: readonly Excerpt[],
): StudyResult["firstSamples"] {
  if (excerpts.length === 0) return undefined;
  const members = excerpts.flatMap((excerpt) => [...excerpt.members]);
  const values = excerpts.flatMap((excerpt) => [...excerpt.values]);
  const outputs = excerptedOutputs(plan).map((name, o, { length }) => [
    name,
    Float64Array.from(members, (_, i) => values[i * length + o]),
  ]);
  const inputs = plan.design.inputs.map(({ name, valueFor }) => [
    name,
    Float64Array.from(members, valueFor),
  ]);
  return { inputs: Object.fromEntries(inputs), outputs: Object.fromEntries(outputs) };
}

export function coursesOf({ times, outputs }: Plan, course: Float64Array): StudyResult["courses"] {
  const columns = outputs.map((name, o) => [
    name,
    Float64Array.from(times, (_, i) => course[i * outputs.length + o]),
  ]);
  return { times, values: Object.fromEntries(columns) };
}
