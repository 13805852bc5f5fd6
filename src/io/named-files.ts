// Reads the files that a model names: those of its mechanism, and of its tables.
import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../model/errors.js";
import { LIMITS } from "../model/limits.js";
import { explainSystemError, errorCode } from "./system-error.js";
import { decodeText } from "./text.js";

/** The system's ways to say that a name leads to no file. */
const NO_SUCH_FILE = ["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ERR_INVALID_ARG_VALUE"];

/**
 * The text of a file that a model names, or nothing if there is none. Devices and pipes, which
 * may never end, do not count.
 */
export function readNamedFile(folder: string, name: string): string | undefined {
  const path = resolve(folder, name);
  try {
    const found = statSync(path);
    if (!found.isFile()) return undefined;
    if (found.size > LIMITS.mechanismLength)
      throw new InputError(
        name,
        `the file is larger than the limit of ${LIMITS.mechanismLength} bytes.`,
      );
    return decodeText(readFileSync(path), name);
  } catch (error) {
    if (NO_SUCH_FILE.includes(errorCode(error) ?? "")) return undefined;
    throw explainSystemError(error, name, "cannot be read");
  }
}
