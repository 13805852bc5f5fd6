// The entry "blendode/kpp": chemical mechanisms in the format of KPP, the Kinetic PreProcessor.
import type { ModelSpec } from "../spec.js";
import { checkAdditions, checkAgainstSpecies, type MechanismModel } from "./additions.js";
import { Assembly } from "./assembly.js";
import { assignmentsOf } from "./assignments.js";
import { label, type Warn } from "./excerpt.js";
import { FileFinder, type KppFiles } from "./files.js";
import { readMechanism } from "./mechanism.js";

export type { KppFiles, MechanismModel };

export interface KppResult {
  /**
   * Plain data, for `defineModel` or `JSON.stringify`. Concentrations are in molecules/cm³, and
   * time is in seconds.
   */
  readonly spec: ModelSpec;
  /** What was passed over and could change the result. Each starts with its file and line. */
  readonly warnings: readonly string[];
}

/**
 * Reads a mechanism. `model` is the path of its first file among `files`, or a model that names a
 * `mechanism` and adds to it. Inline code is never executed. Throws an `InputError` with the file
 * and line of any fault.
 */
export function readKpp(model: string | MechanismModel, files: KppFiles): KppResult {
  const warnings = new Set<string>();
  const warn: Warn = (place, reason) => {
    warnings.add(`${label(place)}: ${reason}`);
  };
  const additions = checkAdditions(model);
  const finder = new FileFinder(files);
  const mechanism = readMechanism(additions.paths, finder, warn);
  checkAgainstSpecies(additions, mechanism.species);
  const assignments = assignmentsOf(mechanism, finder, warn);
  const spec = new Assembly(mechanism, assignments, additions, warn).build();
  return { spec, warnings: [...warnings] };
}
