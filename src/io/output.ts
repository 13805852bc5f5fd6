// Where a result goes: standard output, a pipe or a device, or a file.
import { type BigIntStats, existsSync, fstatSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import type { Writable } from "node:stream";
import { InputError } from "../model/errors.js";
import { type Pieces, checkReplaceable, replaceFile } from "./replace-file.js";
import { explainSystemError, errorCode } from "./system-error.js";
import { STANDARD_STREAM, fileLabel } from "./text.js";

export interface Output {
  /** The path, if the output is a file that stays. */
  readonly file: string | undefined;
  /**
   * Takes the next piece only when the last is written. It ends early, with no error, if a pipe's
   * reader leaves.
   */
  write(pieces: Pieces): Promise<void>;
}

/**
 * A descriptor that the shell opened. It may lead to a file, but one to add to and not to replace.
 */
const DESCRIPTOR = /^\/(dev|proc\/self)\/fd\/\d+$/;

/** Inode numbers can be too large for a double. */
const statOf = (path: string): BigIntStats | undefined =>
  statSync(path, { bigint: true, throwIfNoEntry: false });
const statOfDescriptor = (descriptor: number): BigIntStats =>
  fstatSync(descriptor, { bigint: true });
const sameFile = (a: BigIntStats, b: BigIntStats | undefined): boolean =>
  a.ino !== 0n && a.ino === b?.ino && a.dev === b.dev;

/** An input that cannot be reached is for its reader to report. */
function statOfInput(path: string): BigIntStats | undefined {
  if (path === STANDARD_STREAM) return statOfDescriptor(0);
  return existsSync(path) ? statOf(path) : undefined;
}

async function writeStream(stream: Writable, pieces: Pieces): Promise<void> {
  // The callbacks get each error; without a listener it would be thrown as well.
  stream.on("error", () => {});
  for await (const piece of pieces) {
    const error = await new Promise<Error | null | undefined>((done) => stream.write(piece, done));
    if (errorCode(error) === "EPIPE" || errorCode(error) === "ECONNRESET") return;
    if (error) throw error;
  }
}

const toStream = (stream: Writable): Output => ({
  file: undefined,
  write: (pieces) => writeStream(stream, pieces),
});

async function outputAt(path: string, place: string, inputs: readonly string[]): Promise<Output> {
  if (path === STANDARD_STREAM) return toStream(process.stdout);
  const found = statOf(path);
  if (found?.isDirectory() || /(^|[/\\])$/.test(path))
    throw new InputError(place, "give the name of a file, not of a folder.");
  if (found?.isFile() && inputs.some((input) => sameFile(found, statOfInput(input)))) {
    throw new InputError(
      place,
      "this file is an input of the run, and would be overwritten. Choose another name.",
    );
  }
  // Opening /dev/stdout again fails when it is a socket, as it is under Node's child_process.
  if (found && sameFile(found, statOfDescriptor(1))) return toStream(process.stdout);
  if (found && sameFile(found, statOfDescriptor(2))) return toStream(process.stderr);
  if (found && (!found.isFile() || DESCRIPTOR.test(path))) {
    const stream = (await open(path, "a")).createWriteStream();
    return {
      file: undefined,
      write: (pieces) => writeStream(stream, pieces).finally(() => stream.destroy()),
    };
  }
  await checkReplaceable(path, found !== undefined);
  return { file: path, write: (pieces) => replaceFile(path, pieces) };
}

/**
 * Call it before the work: it refuses a path that cannot be written, or that leads to one of the
 * files in `inputs`.
 */
export async function openOutput(
  path: string,
  inputs: readonly string[],
  flag = "--out",
): Promise<Output> {
  const place = path === STANDARD_STREAM ? "standard output" : `${flag} ${fileLabel(path)}`;
  const fail = (error: unknown): never => {
    if (errorCode(error) === "ENOENT")
      throw new InputError(place, "cannot be written: its folder does not exist.");
    throw explainSystemError(error, place, "cannot be written");
  };
  const output = await outputAt(path, place, inputs).catch(fail);
  return { file: output.file, write: (pieces) => output.write(pieces).catch(fail) };
}
