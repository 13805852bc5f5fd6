// The outer syntax of a KPP file: comments, directives, and lists that end in semicolons.
import { show } from "../errors.js";
import {
  MechanismError,
  blank,
  cutAt,
  lineBreaks,
  part,
  type Excerpt,
  type Warn,
} from "./excerpt.js";

/** A directive and the text up to the next, without comments. */
export interface Directive extends Excerpt {
  /** In capitals, without the #. Empty for the text that opens a file. */
  readonly name: string;
}

/** An equals sign that is not part of a comparison. */
export const LONE_EQUALS = /(?<![=<>!/~])=(?!=)/;

export function directivesOf({ file, text }: Excerpt, warn: Warn): Directive[] {
  const directives = [{ name: "", file, line: 1, text: "" }];
  const mark = /[{}]|\/\/.*|(?<!<)#([a-z]\w*)/gi;
  const endOfCode = /#ENDINLINE\b/gi;
  let [line, done] = [1, 0];
  const advance = (to: number, keep: (text: string) => string = (same) => same): void => {
    const passed = text.slice(done, to);
    directives[directives.length - 1].text += keep(passed);
    line += lineBreaks(passed);
    done = to;
  };
  for (let match; (match = mark.exec(text)); mark.lastIndex = done) {
    advance(match.index);
    const place = { file, line };
    const name = match[1]?.toUpperCase();
    if (match[0] === "}")
      throw new MechanismError(place, "this } closes no comment. Comments cannot be nested.");
    if (match[0] === "{") {
      const end = text.indexOf("}", done);
      if (end === -1)
        throw new MechanismError(place, "this comment is never closed. End it with }.");
      if (text.lastIndexOf("{", end) > done)
        warn(
          place,
          "this comment holds another {. If it lacks its }, the text up to the next one was lost.",
        );
      advance(end + 1, blank);
      continue;
    }
    advance(mark.lastIndex, () => "");
    if (name === undefined) continue;
    directives.push({ name, ...place, text: "" });
    if (name !== "INLINE") continue;
    // Braces and slashes mean something else in code.
    endOfCode.lastIndex = done;
    const end = endOfCode.exec(text)?.index;
    if (end === undefined || /^[ \t]*#INLINE\b/im.test(text.slice(done, end)))
      throw new MechanismError(place, "this #INLINE has no #ENDINLINE.");
    advance(end);
  }
  advance(text.length);
  return directives;
}

/** The word after a directive, and the rest. */
export function splitArgument(directive: Directive): [string, Excerpt] {
  const [taken, word] = /^[ \t]*([^\s;]*)[ \t]*;?/.exec(directive.text) as RegExpExecArray;
  return [word, { ...directive, text: directive.text.slice(taken.length) }];
}

/** The fault of an item that runs on into the next, whose text reaches `at`. The semicolon belongs on the line before that. */
export function missingSemicolon(item: Excerpt, at: number): MechanismError {
  const lineStart = item.text.lastIndexOf("\n", at - 1);
  const before = item.text
    .slice(0, lineStart === -1 || at === item.text.length ? at : lineStart)
    .trimEnd();
  const ending = before
    .slice(before.lastIndexOf("\n") + 1)
    .trim()
    .replace(/\s+/g, " ");
  const where = lineStart === -1 && at < item.text.length ? "in" : "after";
  return new MechanismError(
    { file: item.file, line: item.line + lineBreaks(before) },
    `a semicolon is missing ${where} ${show(ending.length > 50 ? `...${ending.slice(-47)}` : ending)}.`,
  );
}

/** The items of a section, each of which ends in a semicolon. */
export function* itemsOf(section: Excerpt): Generator<Excerpt> {
  const items = cutAt(
    section,
    Array.from(section.text.matchAll(/;/g), (match) => match.index),
  );
  const last = items.pop() as Excerpt;
  yield* items.filter((item) => item.text !== "");
  if (last.text !== "") throw missingSemicolon(last, last.text.length);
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
