import { solve, type ModelSpec, type SolveOptions } from "../../../src/index.js";
import { ownDevice } from "../../support/device.page.js";
import { overriding } from "../../support/faulty-device.js";
import { modelOf, plain, type Solved } from "../../support/solved.js";

/** Solves on a device that allows so many invocations, and gives the widest workgroup's size. */
export async function solveWithin(
  invocations: number,
  spec: ModelSpec,
  options: SolveOptions,
): Promise<Solved & { widest: number }> {
  const real = await ownDevice();
  let widest = 0;
  const device = overriding(real, {
    limits: overriding(real.limits, { maxComputeInvocationsPerWorkgroup: invocations }),
    createShaderModule(descriptor) {
      const valueOf = (name: string) =>
        Number(new RegExp(`const ${name}: u32 = (\\d+)`).exec(descriptor.code)?.[1] ?? 1);
      widest = Math.max(widest, valueOf("TEAMS") * valueOf("CREWS") * valueOf("HANDS"));
      return real.createShaderModule(descriptor);
    },
  });
  const solved = plain(await solve(modelOf(spec), { ...options, backend: "gpu", device }));
  real.destroy();
  return { ...solved, widest };
}
