// The entry "blendode/facsimile": mechanisms in FACSIMILE's format, as the Master Chemical
// Mechanism exports them and AtChem2 reads them.
import type { MechanismModel } from "../mechanism/additions.js";
import { FileFinder, type MechanismFiles } from "../mechanism/files.js";
import { readMechanism, type MechanismResult } from "../mechanism/read.js";
import { readProgram } from "./program.js";

export type { MechanismModel };
export type FacsimileFiles = MechanismFiles;
export type FacsimileResult = MechanismResult;

/**
 * Reads a mechanism. `model` is the path of its file among `files`, or a model that names a
 * `mechanism` and adds to it. Throws an `InputError` with the file and line of any fault.
 */
export function readFacsimile(
  model: string | MechanismModel,
  files: FacsimileFiles,
): FacsimileResult {
  return readMechanism(model, new FileFinder(files), readProgram);
}
