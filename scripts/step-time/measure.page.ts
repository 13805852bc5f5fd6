import { createSolver, defineModel } from "../../src/index.js";
import { problems } from "../../src/problems/index.js";

const RUNS = 5;

/** The milliseconds in a step of one Robertson member: the median of some runs, once compiled. */
export async function stepTime(): Promise<number> {
  using solver = createSolver(defineModel(problems.robertson.spec), {
    backend: "gpu",
    span: [0, 1e5],
    atol: 1e-10,
    audit: false,
  });
  await solver.solve();
  const times: number[] = [];
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    const { ok, precisions, work, notes } = await solver.solve();
    if (!ok || precisions.f32 !== 1) throw new Error(`It left the GPU. ${notes.join(" ")}`);
    times.push((performance.now() - start) / work.steps);
  }
  return times.sort((a, b) => a - b)[Math.floor(RUNS / 2)];
}

/** The same in a browser that the library does not recognise. */
export function stepTimeUnrecognised(): Promise<number> {
  Object.defineProperty(navigator, "userAgent", { value: "", configurable: true });
  return stepTime().finally(() => Reflect.deleteProperty(navigator, "userAgent"));
}
