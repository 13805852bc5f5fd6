// The outer syntax of a KPP file: comments, directives, and lists that end in semicolons.
import {
  MechanismError,
  blank,
  cutAt,
  lineBreaks,
  part,
  type Excerpt,
  type Place,
} from "../mechanism/excerpt.js";
import { missingSemicolon } from "../mechanism/items.js";
import type { Remarks } from "../mechanism/remarks.js";

/** A directive and the text up to the next, without comments. */
export interface Directive extends Excerpt {
  /** In capitals, without the #. Empty for the text that opens a file. */
  readonly name: string;
}

/** The index past the end of the comment whose { is at `start`. */
function endOfComment(text: string, start: number, place: Place, remarks: Remarks): number {
  const end = text.indexOf("}", start);
  if (end === -1) throw new MechanismError(place, "this comment is never closed. End it with }.");
  if (text.lastIndexOf("{", end) > start)
    remarks.warn(
      place,
      "this comment holds another {. If it lacks its }, the text up to the next one was lost.",
    );
  return end + 1;
}

/** The index of the #ENDINLINE that ends the code from `start` on. */
function endOfCode(text: string, start: number, place: Place): number {
  const mark = /#ENDINLINE\b/gi;
  mark.lastIndex = start;
  const end = mark.exec(text)?.index;
  if (end === undefined || /^[ \t]*#INLINE\b/im.test(text.slice(start, end)))
    throw new MechanismError(place, "this #INLINE has no #ENDINLINE.");
  return end;
}

export function directivesOf({ file, text }: Excerpt, remarks: Remarks): Directive[] {
  const directives = [{ name: "", file, line: 1, text: "" }];
  /** A brace, a comment to the end of the line, or a directive. */
  const mark = /[{}]|\/\/.*|(?<!<)#([a-z]\w*)/gi;
  let line = 1;
  let done = 0;
  /** Moves on to `to`, and adds what `keep` makes of the text between to the last directive. */
  const advance = (to: number, keep = (same: string): string => same): void => {
    const passed = text.slice(done, to);
    directives[directives.length - 1].text += keep(passed);
    line += lineBreaks(passed);
    done = to;
  };
  for (let match = mark.exec(text); match; match = mark.exec(text)) {
    advance(match.index);
    const place = { file, line };
    const name = match[1]?.toUpperCase();
    if (match[0] === "}")
      throw new MechanismError(place, "this } closes no comment. Comments cannot be nested.");
    if (match[0] === "{") advance(endOfComment(text, done, place, remarks), blank);
    else advance(mark.lastIndex, () => "");
    if (name !== undefined) directives.push({ name, ...place, text: "" });
    // Braces and slashes mean something else in code.
    if (name === "INLINE") advance(endOfCode(text, done, place));
    mark.lastIndex = done;
  }
  advance(text.length);
  return directives;
}

/** The word after a directive, and the rest. */
export function splitArgument(directive: Directive): [string, Excerpt] {
  const [taken, word] = /^[ \t]*([^\s;]*)[ \t]*;?/.exec(directive.text) as RegExpExecArray;
  return [word, { ...directive, text: directive.text.slice(taken.length) }];
}

/** The items of a section, each of which ends in a semicolon. */
export function* itemsOf(section: Excerpt): Generator<Excerpt> {
  const semicolons = Array.from(section.text.matchAll(/;/g), (match) => match.index);
  // Some files have a comma between the comments that follow an item.
  const items = cutAt(section, semicolons).map((item) => part(item, item.text.search(/[^\s,]|$/)));
  const last = items.pop() as Excerpt;
  yield* items.filter((item) => item.text !== "");
  if (last.text !== "") throw missingSemicolon(last, last.text.length);
}
