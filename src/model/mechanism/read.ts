// From a mechanism's files, in any format, to a model.
import { InputError, show } from "../errors.js";
import type { ModelSpec } from "../spec.js";
import { checkAdditions, checkAgainstSpecies, type MechanismModel } from "./additions.js";
import { Assembly } from "./assembly.js";
import { fortranFormOf, readCode } from "./code/read-code.js";
import { LimitError, type Excerpt } from "./excerpt.js";
import type { FileFinder } from "./files.js";
import { Flow } from "./flow.js";
import type { Mechanism } from "./mechanism.js";
import { modulesOf, type Module } from "./modules.js";
import { Names } from "./names.js";
import { Remarks } from "./remarks.js";
import { Translation } from "./translation.js";
import type { Usage } from "./usage.js";

export interface MechanismResult {
  /**
   * Plain data, for `defineModel` or `JSON.stringify`. From KPP and FACSIMILE, concentrations are
   * in molecules/cm³, and time is in seconds.
   */
  readonly spec: ModelSpec;
  /**
   * What was passed over. Each starts with its file and line. Those that could change the result
   * come first, and are the model's `warnings` too.
   */
  readonly warnings: readonly string[];
  /** What was supplied or put right. */
  readonly notes: readonly string[];
}

/** Reads the files that a model lists, other than Fortran's. There is at least one. */
export type Format = (sources: readonly Excerpt[], remarks: Remarks) => Mechanism;

function openAll(
  paths: readonly string[],
  finder: FileFinder,
): { sources: Excerpt[]; listed: Module[] } {
  const sources: Excerpt[] = [];
  const listed: Module[] = [];
  for (const path of paths) {
    const source = finder.open(path);
    if (!source) throw new InputError("mechanism", `the file ${show(path)} was not found.`);
    const form = fortranFormOf(path);
    if (form) listed.push({ ...readCode(source, form, finder), file: source.file, isNamed: true });
    else sources.push(source);
  }
  if (sources.length === 0)
    throw new InputError("mechanism", "lists only Fortran files. Add the one with the equations.");
  return { sources, listed };
}

export function readMechanism(
  model: string | MechanismModel,
  finder: FileFinder,
  format: Format,
): MechanismResult {
  const additions = checkAdditions(model);
  const { sources, listed } = openAll(additions.paths, finder);
  const onFiles = new Remarks();
  const mechanism = format(sources, onFiles);
  checkAgainstSpecies(additions, mechanism.species);
  const modules = modulesOf(mechanism, listed, finder);
  const routines = [...modules, mechanism].flatMap((code) => code.routines);

  let usage: Usage | undefined;
  function assemble(unreadable: ReadonlyMap<string, string>): MechanismResult {
    const remarks = new Remarks(onFiles);
    const flow = new Flow(mechanism, modules, unreadable, remarks);
    const names = new Names(mechanism, flow, routines, additions);
    const translation = new Translation(names, flow, remarks);
    usage = translation.usage;
    const spec = new Assembly(mechanism, translation, additions, remarks).build();
    const { warnings, omissions, notes } = remarks;
    return { spec, warnings: [...warnings, ...omissions], notes: [...notes] };
  }

  try {
    return assemble(new Map());
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof LimitError) throw error;
    // An IF may need what only the mechanism's host program has. If the variable has a value
    // without it, the mechanism still runs, with a warning.
    const unreadable = usage?.unreadableChoices();
    if (!unreadable?.size) throw error;
    try {
      return assemble(unreadable);
    } catch (second) {
      throw second instanceof InputError ? error : second;
    }
  }
}
