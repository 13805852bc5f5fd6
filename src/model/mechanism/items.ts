// Items that end in semicolons, such as equations and assignments.
import { show } from "../errors.js";
import { MechanismError, lineBreaks, part, type Excerpt } from "./excerpt.js";

/** An equals sign that is not part of a comparison. */
export const LONE_EQUALS = /(?<![=<>!/~])=(?!=)/;

/** A message quotes this many characters before a missing semicolon. */
const LONGEST_ENDING = 50;

/**
 * The fault of an item that runs on into the next, whose text reaches `at`. The semicolon belongs
 * on the line before that.
 */
export function missingSemicolon(item: Excerpt, at: number): MechanismError {
  const { file, line, text } = item;
  const lineStart = text.lastIndexOf("\n", at - 1);
  const isOnFirstLine = lineStart === -1;
  const isAtEnd = at === text.length;
  const before = text.slice(0, isOnFirstLine || isAtEnd ? at : lineStart).trimEnd();
  const lastLine = before.slice(before.lastIndexOf("\n") + 1);
  const ending = lastLine.trim().replace(/\s+/g, " ");
  const shown =
    ending.length > LONGEST_ENDING ? `...${ending.slice("...".length - LONGEST_ENDING)}` : ending;
  const where = isOnFirstLine && !isAtEnd ? "in" : "after";
  return new MechanismError(
    { file, line: line + lineBreaks(before) },
    `a semicolon is missing ${where} ${show(shown)}.`,
  );
}

/** The two sides of an item such as `NO2 = 1e9`. */
export function sidesOf(item: Excerpt, example: string): [Excerpt, Excerpt] {
  const equals = item.text.indexOf("=");
  if (equals === -1)
    throw new MechanismError(item, `${show(item.text)} has no "=". Write it as ${example}`);
  const another = item.text.slice(equals + 1).search(LONE_EQUALS);
  if (another !== -1) throw missingSemicolon(item, equals + 1 + another);
  return [part(item, 0, equals), part(item, equals + 1)];
}
