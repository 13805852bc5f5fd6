// A lone member's report draws its trajectories, at more times than its files may have.
import { valueOf } from "../job/inputs.js";
import { runStudy } from "../node/uq.js";
import { excerptedOutputs } from "../uq/excerpt.js";
import type { Plan } from "../uq/plan.js";
import type { StudyResult } from "../uq/types.js";

const EVEN_TIMES = 800;
/** Further times crowd towards the start, for a transient or a logarithmic axis. */
const EARLY = { decades: 16, perDecade: 16 };

function timesBetween(start: number, end: number): number[] {
  const even = Array.from({ length: EVEN_TIMES }, (_, i) => i / EVEN_TIMES);
  const early = Array.from(
    { length: EARLY.decades * EARLY.perDecade },
    (_, i) => 10 ** (-(i + 1) / EARLY.perDecade),
  );
  const times = [...even, ...early].map((share) => start + share * (end - start));
  return [...new Set([...times, end])].sort((a, b) => a - b);
}

/** Solves the member again. That takes the same steps, since saved times change none. */
export async function withSmoothCourses(plan: Plan, result: StudyResult): Promise<StudyResult> {
  const { model, study, span, design } = plan;
  if (design.size > 1) return result;
  const outputs = excerptedOutputs(plan).map((name) => [name, study.outputs?.[name] ?? name]);
  const { courses } = await runStudy(model, {
    ...study,
    saveAt: timesBetween(valueOf(span.start, 0), valueOf(span.end, 0)),
    outputs: Object.fromEntries(outputs),
  });
  return { ...result, courses };
}
