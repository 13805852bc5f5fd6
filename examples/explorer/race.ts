import type { SolveOptions, Solver } from "blendode";
import { find, say } from "./dom.js";
import { brief, pace } from "./format.js";

const LANES = ["gpu", "cpu"] as const;

export function clearRace(): void {
  for (const backend of LANES) {
    find(`${backend}-lane`, HTMLProgressElement).value = 0;
    say(`${backend}-time`, "–");
  }
}

/**
 * The back ends take turns, since they would otherwise share the cores. Compiling is left out, and
 * the GPU's audit is counted.
 */
export async function race(solver: Solver, options: SolveOptions): Promise<void> {
  clearRace();
  const paces = new Map<HTMLProgressElement, number>();
  for (const backend of LANES) {
    const lane = find(`${backend}-lane`, HTMLProgressElement);
    say(`${backend}-time`, "running…");
    const { size, seconds } = await solver.solve({
      ...options,
      backend,
      onProgress({ fraction }) {
        lane.value = fraction;
      },
    });
    const taken = seconds.solve + seconds.audit;
    say(`${backend}-time`, `${brief(taken, 2)} s, ${pace(size, taken)}`);
    paces.set(lane, size / taken);
  }
  // Each bar ends where its back end was when the faster one finished.
  for (const [lane, own] of paces) lane.value = own / Math.max(...paces.values());
}
