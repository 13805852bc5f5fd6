// The one place where bytes become text.
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import type { Readable } from "node:stream";
import { InputError } from "../model/errors.js";
import { explainSystemError } from "./system-error.js";

/** The path that stands for standard input or output. */
export const STANDARD_STREAM = "-";

export const MEGABYTE = 2 ** 20;

/** How the files begin that get mistaken for text, as Latin-1, and what to do with each. */
const FOREIGN_FORMATS = [
  {
    // eslint-disable-next-line no-control-regex
    signature: /^(PK\x03\x04|\xd0\xcf\x11\xe0)/,
    advice:
      "this is a workbook or an archive, not text. Export the sheet as CSV, or unpack the file.",
  },
  // eslint-disable-next-line no-control-regex
  { signature: /^\x1f\x8b/, advice: "this file is compressed. Unpack it first." },
  {
    signature: /^(\xff\xfe\0\0|\0\0\xfe\xff)/,
    advice: "this file is in UTF-32. Save it as UTF-8.",
  },
];

/**
 * Without a byte-order mark, UTF-16 shows by the zero half of the ASCII character that a table or a
 * model starts with.
 */
function encodingOf(start: string): string {
  if (/^(\xff\xfe|[^\0]\0)/.test(start)) return "utf-16le";
  return /^(\xfe\xff|\0[^\0])/.test(start) ? "utf-16be" : "utf-8";
}

/**
 * The text of a file, with no byte-order mark, and with `\n` as its only line end.
 *
 * A legacy code page is not guessed. Its letters become U+FFFD, which does no harm in a title or a
 * comment, and which no name or number can hold: there it ends in an error, to which
 * `encodingAdvice` adds the cause.
 */
export function decodeText(bytes: Uint8Array, file: string): string {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  const foreign = FOREIGN_FORMATS.find(({ signature }) => signature.test(start));
  if (foreign) throw new InputError(file, foreign.advice);
  const text = new TextDecoder(encodingOf(start)).decode(bytes);
  if (text.includes("\0"))
    throw new InputError(file, "this is not a text file. Save it as UTF-8 text.");
  // A file that has been through two programs can carry two marks, and the decoder takes off only
  // one.
  return text.replace(/^\uFEFF+/, "").replace(/\r{1,2}\n|\r/g, "\n");
}

/** A sentence to append to a message about `text`, if it holds bytes that could not be decoded. */
export function encodingAdvice(text: string): string {
  return text.includes("\uFFFD") ? " The file is not in UTF-8: save it as UTF-8." : "";
}

/** What messages call the file at `path`. */
export function fileLabel(path: string): string {
  return path === STANDARD_STREAM ? "standard input" : path || '""';
}

/** Reads and decodes a file, a pipe or standard input. */
export async function readText(path: string, maxBytes: number): Promise<string> {
  const file = fileLabel(path);
  const checkSize = (size: number): void => {
    if (size > maxBytes)
      throw new InputError(file, `the file is larger than the limit of ${maxBytes / MEGABYTE} MB.`);
  };
  const pieces: Buffer[] = [];
  try {
    if (path !== STANDARD_STREAM) checkSize((await stat(path)).size);
    const stream: Readable =
      path === STANDARD_STREAM
        ? process.stdin
        : createReadStream(path, { highWaterMark: MEGABYTE });
    // A pipe has no size until it ends, and it may never end.
    let size = 0;
    for await (const piece of stream as AsyncIterable<Buffer>) {
      size += piece.length;
      checkSize(size);
      pieces.push(piece);
    }
  } catch (error) {
    throw explainSystemError(error, file, "cannot be read");
  }
  return decodeText(Buffer.concat(pieces), file);
}

/** The line and the column, both from 1, of an offset in decoded text. */
export function positionOf(text: string, offset: number): { line: number; column: number } {
  let line = 1;
  let lineStart = 0;
  let lineEnd = text.indexOf("\n");
  while (lineEnd !== -1 && lineEnd < offset) {
    line++;
    lineStart = lineEnd + 1;
    lineEnd = text.indexOf("\n", lineStart);
  }
  return { line, column: offset - lineStart + 1 };
}
