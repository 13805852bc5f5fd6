// The Rosenbrock method Rodas4 on a blendode model, as a peer for benchmarks.
import type { Model } from "../../../src/model/spec.js";
import { systemOf } from "../../../src/model/system/system.js";
import { buildDriver } from "../build.js";
import { driverInput, type PeerOptions } from "../input.js";
import { modelCode } from "../model-code.js";
import { runDriver, type PeerResult } from "../run.js";
import { linearCode } from "./linear-code.js";

/** The first call for a model compiles its driver. */
export function solveWithRodas4(model: Model, options: PeerOptions): PeerResult {
  const system = systemOf(model);
  const input = driverInput(model, options);
  const driver = system.once("rodas4", () =>
    buildDriver({ peer: "rodas4", modelCode: modelCode(model) + linearCode(system) }),
  );
  return runDriver(driver, model, input);
}
