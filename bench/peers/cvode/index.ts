// CVODE (BDF, from SUNDIALS) on a blendode model, as a peer for benchmarks.
import type { Model } from "../../../src/model/spec.js";
import { systemOf } from "../../../src/model/system/system.js";
import { buildDriver } from "../build.js";
import { driverInput, type PeerOptions } from "../input.js";
import { modelCode } from "../model-code.js";
import { runDriver, type PeerResult } from "../run.js";
import { LIBRARIES, cvodeLibrary, missingForCvode } from "./library.js";

export { cvodeLibrary, missingForCvode, type CvodeLibrary } from "./library.js";

export interface CvodeOptions extends PeerOptions {
  /** Default `klu`. Which is faster depends on the model, so a benchmark should try both. */
  readonly linearSolver?: "klu" | "dense";
}

function driverFor(model: Model): string {
  const missing = missingForCvode();
  if (missing) throw new Error(missing);
  const more = ["-I/usr/include/suitesparse", ...LIBRARIES[cvodeLibrary().build]];
  return buildDriver({ peer: "cvode", modelCode: modelCode(model), more });
}

/** The first call for a model compiles its driver. */
export function solveWithCvode(
  model: Model,
  { linearSolver, ...options }: CvodeOptions,
): PeerResult {
  const input = driverInput(model, options, linearSolver === "dense");
  const driver = systemOf(model).once("cvode", () => driverFor(model));
  return runDriver(driver, model, input);
}
