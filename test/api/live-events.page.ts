import { createSolver, type LiveOptions, type ModelSpec } from "../../src/index.js";
import { modelOf } from "../support/solved.js";

/** The values that a live member has after each of some calls, all on the back end asked for. */
export async function valuesAfterEach(spec: ModelSpec, options: LiveOptions, times: number[]) {
  const solver = createSolver(modelOf(spec));
  const live = solver.start({ ...options, time: 0 });
  const values: number[][] = [];
  for (const time of times) {
    const result = await live.advanceTo(time);
    if (options.backend === "gpu" && result.precisions.f64 > 0)
      throw new Error(result.notes.join());
    values.push([...result.values]);
  }
  solver.dispose();
  return values;
}
