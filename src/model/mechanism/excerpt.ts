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

/** A mechanism is too large or too deep. Unlike other faults, this counts even in unused code. */
export class LimitError extends MechanismError {}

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

/** Where any of the characters in `marks` stands outside all brackets. */
export function outsideBrackets(text: string, marks: string): number[] {
  const found: number[] = [];
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    if ("([".includes(text[at])) depth++;
    else if (")]".includes(text[at])) depth = Math.max(0, depth - 1);
    if (depth === 0 && marks.includes(text[at])) found.push(at);
  }
  return found;
}
