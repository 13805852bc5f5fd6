import { InputError, show } from "../errors.js";
import { LIMITS } from "../limits.js";

export interface Token {
  readonly kind: "number" | "name" | "symbol" | "end";
  readonly text: string;
  /** Index of its first character in the expression. */
  readonly at: number;
}

/** An expression's text, split into tokens, and its place in the model. */
export interface Source {
  readonly place: string;
  readonly text: string;
  readonly tokens: readonly Token[];
}

const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*`;
const WHOLE_NAME = new RegExp(`^${NAME}$`, "u");
const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`;
const SYMBOL = String.raw`\*\*|[<>=!]=|&&|\|\||[-+*/^()<>!?:,]`;
const TOKEN = new RegExp(String.raw`\s+|(${NUMBER})|(${NAME})|(${SYMBOL})`, "uy");

/** Characters of context on each side of a fault. */
const CONTEXT = 25;

export function isName(text: string): boolean {
  return WHOLE_NAME.test(text);
}

/** An error at one character of an expression. `advice` follows as a sentence of its own. */
export function faultAt(
  { place, text }: Omit<Source, "tokens">,
  at: number,
  fault: string,
  advice = "",
): InputError {
  const start = Math.max(0, at - CONTEXT);
  const end = at + CONTEXT;
  const before = start > 0 ? "..." : "";
  const after = end < text.length ? "..." : "";
  const excerpt = before + text.slice(start, end) + after;
  return new InputError(place, `${fault} at character ${at + 1} of ${show(excerpt)}.${advice}`);
}

export function tokenize(text: string, place: string): Source {
  if (text.length > LIMITS.expressionLength) {
    throw new InputError(
      place,
      `the expression has ${text.length} characters, and the limit is ` +
        `${LIMITS.expressionLength}. Name its parts in definitions.`,
    );
  }
  const tokens: Token[] = [];
  for (let at = 0; at < text.length; at = TOKEN.lastIndex) {
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    if (!match) {
      const character = String.fromCodePoint(text.codePointAt(at) ?? 0);
      throw faultAt({ place, text }, at, `unexpected ${show(character)}`);
    }
    const [, number, name, symbol] = match;
    if (number) tokens.push({ kind: "number", text: number, at });
    else if (name) tokens.push({ kind: "name", text: name, at });
    else if (symbol) tokens.push({ kind: "symbol", text: symbol, at });
  }
  tokens.push({ kind: "end", text: "", at: text.length });
  return { place, text, tokens };
}

/** The functions that an expression calls. */
export function namesCalled({ tokens }: Source): string[] {
  return tokens
    .filter((token, i) => token.kind === "name" && tokens[i + 1].text === "(")
    .map((token) => token.text);
}

/** The names that an expression uses as values, which leaves out the functions that it calls. */
export function namesUsed({ tokens }: Source): string[] {
  return tokens
    .filter((token, i) => token.kind === "name" && tokens[i + 1].text !== "(")
    .map((token) => token.text);
}
