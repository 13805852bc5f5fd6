import { defineModel, solve } from "../../src/index.js";
import { problems } from "../../src/problems/index.js";

/** Solves Robertson members, and counts those that ended in the back end's own precision. */
async function run(backend: "gpu" | "cpu", size: number): Promise<number> {
  // Moves to a task of the page's own, where a trace sees it.
  await new Promise((resolve) => setTimeout(resolve));
  const k1 = new Float64Array(size);
  for (let i = 0; i < size; i++) k1[i] = 0.02 + (0.04 * i) / size;
  const result = await solve(defineModel(problems.robertson.spec), {
    backend,
    span: [0, 1e5],
    members: { k1 },
    atol: 1e-10,
  });
  if (!result.ok || result.state("A").length !== size) return 0;
  return result.precisions[backend === "gpu" ? "f32" : "f64"];
}

Object.assign(window, { run });
