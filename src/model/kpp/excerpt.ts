// Pieces of a mechanism's files that remember their line, and the faults that are reported there.
import { InputError } from "../errors.js";

export interface Place {
  readonly file: string;
  readonly line: number;
}

/** A piece of a file, and the line on which it starts. */
export interface Excerpt extends Place {
  readonly text: string;
}

/** Records that something was passed over or read in a doubtful way. */
export type Warn = (place: Place, reason: string) => void;

export function label({ file, line }: Place): string {
  return `${file}, line ${line}`;
}

/**
 * A fault in one of a mechanism's files, as opposed to one in the model that names the mechanism.
 */
export class MechanismError extends InputError {
  constructor(place: Place, reason: string) {
    super(label(place), reason);
  }
}

export function lineBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at !== -1; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** A part of an excerpt, without the blanks around it. */
export function part({ file, line, text }: Excerpt, from: number, to = text.length): Excerpt {
  const rest = text.slice(from, to).trimStart();
  return { file, line: line + lineBreaks(text.slice(0, to - rest.length)), text: rest.trimEnd() };
}

/** The parts between the characters at `cuts`, empty ones included. */
export function cutAt({ file, line, text }: Excerpt, cuts: readonly number[]): Excerpt[] {
  return [...cuts, text.length].map((end, i) => {
    const piece = { file, line, text: text.slice(i === 0 ? 0 : cuts[i - 1] + 1, end) };
    line += lineBreaks(piece.text + text.charAt(end));
    return part(piece, 0);
  });
}

/** Blanks that keep the lines of `text`, to stand in for a comment. */
export function blank(text: string): string {
  return " " + "\n".repeat(lineBreaks(text));
}
