// Runs in Chrome, where gpu.js and our kernels get the same adapter.
import { acquireDevice } from "../../src/backends/gpu/runtime/device.js";
import { Budget } from "../../src/bench/budget.js";
import { bestOfTurns } from "../../src/bench/timing.js";
import type { Adapter } from "../../src/index.js";
import { blendode } from "./ours.js";
import { residualOf, systemsOf, type Contender } from "./systems.js";
import { gpuJs } from "./theirs.js";

export interface Race {
  readonly adapter: Adapter;
  readonly size: number;
  readonly count: number;
  /** For the whole batch. */
  readonly seconds: { readonly ours: number; readonly theirs: number };
}

/** Well above f32's rounding, and far below any mistake. */
const MOST_RESIDUAL = 1e-3;

async function timeOneRun(contender: Contender): Promise<{ seconds: number }> {
  const start = performance.now();
  await contender.run();
  return { seconds: (performance.now() - start) / 1000 };
}

/** Null if the browser has no adapter. */
export async function race(size: number, count: number, seconds: number): Promise<Race | null> {
  const handle = await acquireDevice(navigator.gpu, true);
  if (!handle) return null;
  const budget = new Budget(seconds);
  const systems = systemsOf(size, count);
  const contenders = { ours: await blendode(systems, handle.device), theirs: await gpuJs(systems) };
  for (const [name, contender] of Object.entries(contenders)) {
    await contender.run();
    const residual = await residualOf(systems, contender);
    if (!(residual <= MOST_RESIDUAL))
      throw new Error(`The solutions are wrong (${name}): a residual is ${residual}.`);
  }
  const [ours, theirs] = await bestOfTurns(
    Object.values(contenders).map((contender) => () => timeOneRun(contender)),
    budget,
  );
  for (const contender of Object.values(contenders)) contender.dispose();
  return {
    adapter: handle.adapter,
    size,
    count,
    seconds: { ours: ours.seconds, theirs: theirs.seconds },
  };
}
