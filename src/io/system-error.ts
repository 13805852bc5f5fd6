import { getSystemErrorMap } from "node:util";
import { InputError } from "../model/errors.js";

/** The code of a failed system call, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error ? (error as NodeJS.ErrnoException).code : undefined;
}

/**
 * A failed system call as a fault at `place`, in the system's words. Any other error comes back as
 * it is.
 */
export function explainSystemError(error: unknown, place: string, attempt: string): unknown {
  const errno = error instanceof Error ? (error as NodeJS.ErrnoException).errno : undefined;
  const words = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  if (words === undefined) return error;
  const cause = errorCode(error) === "EISDIR" ? "it is a folder" : words;
  return new InputError(place, `${attempt}: ${cause}.`);
}
