// JSON with comments and trailing commas, read so that every fault has a line and a column.
import { type Node, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import { InputError, show } from "../model/errors.js";
import { encodingAdvice, positionOf } from "./text.js";

/** A model is four levels deep. The parser recurses, so the limit also guards the stack. */
const MAX_DEPTH = 32;

const SYNTAX = { allowTrailingComma: true };

type SyntaxFault = ReturnType<typeof printParseErrorCode>;

const FAULTS: Readonly<Record<SyntaxFault, (found: string) => string>> = {
  InvalidSymbol: (found) =>
    `${found} is not JSON. ` +
    "Names and expressions go in straight double quotes, and numbers look like 0.5 or 1e-3.",
  InvalidNumberFormat: (found) => `${found} is not a number.`,
  UnexpectedEndOfNumber: (found) => `the number ${found} needs a digit at its end.`,
  PropertyNameExpected: (found) => `expected a name in double quotes, but found ${found}.`,
  ValueExpected: (found) => `expected a value, but found ${found}.`,
  ColonExpected: (found) => `expected a colon, but found ${found}.`,
  CommaExpected: (found) => `expected a comma or a closing bracket before ${found}.`,
  CloseBraceExpected: (found) => `expected }, but found ${found}.`,
  CloseBracketExpected: (found) => `expected ], but found ${found}.`,
  EndOfFileExpected: (found) => `expected the end of the file, but found ${found}.`,
  InvalidCommentToken: () => "a comment cannot stand here.",
  UnexpectedEndOfComment: () => "this comment is never closed.",
  UnexpectedEndOfString: () => "this text has no closing quote on its line.",
  InvalidUnicode: () => "this text has a \\u without four hexadecimal digits after it.",
  InvalidEscapeCharacter: () => "this text has a stray backslash. Write a backslash as \\\\.",
  InvalidCharacter: () => "this text holds a tab or another control character. Use a space.",
  "<unknown ParseErrorCode>": (found) => `${found} cannot stand here.`,
};

/** Stops at the first fault, where the tree's own parser would recover and go on. */
function check(text: string, file: string): void {
  const fail = (offset: number, reason: string): never => {
    const { line, column } = positionOf(text, offset);
    throw new InputError(`${file}, line ${line}, column ${column}`, reason);
  };
  /** For each open bracket, the offsets of the keys that it has had. */
  const open: Map<string, number>[] = [];
  const enter = (offset: number): void => {
    open.push(new Map());
    if (open.length > MAX_DEPTH) fail(offset, `brackets are nested more than ${MAX_DEPTH} deep.`);
  };
  const leave = (): void => {
    open.pop();
  };
  visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty(key, offset) {
        const keys = open[open.length - 1];
        const earlier = keys.get(key);
        if (earlier !== undefined)
          fail(
            offset,
            `${show(key)} is given twice: it is also on line ${positionOf(text, earlier).line}.`,
          );
        keys.set(key, offset);
      },
      onError(code, offset, length) {
        const token = text.slice(offset, offset + length);
        const found = token === "" ? "the end of the file" : show(token.replace(/^"(.*)"$/, "$1"));
        fail(offset, FAULTS[printParseErrorCode(code)](found) + encodingAdvice(token));
      },
    },
    SYNTAX,
  );
}

/** The syntax tree of a document that has no syntax error and no repeated key. */
export function parseJson(text: string, file: string): Node {
  check(text, file);
  const tree = parseTree(text, [], SYNTAX);
  if (!tree) throw new InputError(file, "the file is empty.");
  return tree;
}
