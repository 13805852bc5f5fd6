// The entry "blendode/kpp": chemical mechanisms in the format of KPP, the Kinetic PreProcessor.
import type { MechanismModel } from "../mechanism/additions.js";
import { FileFinder, type MechanismFiles } from "../mechanism/files.js";
import { readMechanism, type MechanismResult } from "../mechanism/read.js";
import { readSections } from "./sections.js";

export type { MechanismModel };
export type KppFiles = MechanismFiles;
export type KppResult = MechanismResult;

export interface KppOptions {
  /** The folder of KPP itself, in whose `models` a #MODEL or an #INCLUDE is looked for last. */
  readonly kppHome?: string;
}

/** From the folder of the first file. KPP's examples and boxmodel folders lie beside `models`. */
const NEARBY_MODELS = ["models", "../models", "../../models"];

/**
 * Reads a mechanism. `model` is the path of its first file among `files`, or a model that names a
 * `mechanism` and adds to it. Inline code is never executed. Throws an `InputError` with the file
 * and line of any fault.
 */
export function readKpp(
  model: string | MechanismModel,
  files: KppFiles,
  { kppHome }: KppOptions = {},
): KppResult {
  const libraries = kppHome ? [...NEARBY_MODELS, `${kppHome}/models`] : NEARBY_MODELS;
  const finder = new FileFinder(files, libraries);
  return readMechanism(model, finder, (sources, remarks) => readSections(sources, finder, remarks));
}
