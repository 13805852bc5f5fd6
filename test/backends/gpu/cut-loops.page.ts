import type { ModelSpec, SolveOptions } from "../../../src/index.js";
import { reduceOnDevice } from "../../../src/uq/reduce.js";
import { sharedDevice } from "../../support/device.page.js";
import { loopCuttingDevice, rewritingDevice } from "../../support/faulty-device.js";
import { solveSpec } from "../../support/solve.page.js";

export async function solveCut(
  spec: ModelSpec,
  options: SolveOptions,
  kernel: string,
  turns: number,
) {
  const device = loopCuttingDevice(await sharedDevice(), `blendode ${kernel}`, turns);
  return solveSpec(spec, { ...options, device });
}

export async function solveRewritten(spec: ModelSpec, options: SolveOptions, a: string, b: string) {
  const device = rewritingDevice(await sharedDevice(), (code) => code.replace(a, b));
  return solveSpec(spec, { ...options, device });
}

/** How many values the summary of a column of zeros counts, or else the error. */
export async function reduceCut(members: number, turns: number) {
  const device = loopCuttingDevice(await sharedDevice(), "blendode reduce", turns);
  const zeros = device.createBuffer({ size: 4 * members, usage: GPUBufferUsage.STORAGE });
  return reduceOnDevice({ device, values: zeros, statuses: zeros }, members, 1, false)
    .then(
      (summaries) => summaries?.[0].count,
      ({ message }: Error) => message,
    )
    .finally(() => zeros.destroy());
}
