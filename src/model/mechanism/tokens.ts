// Cuts an expression in Fortran, C or Matlab into tokens, spelt as a model spells them.
import { show } from "../errors.js";
import { MechanismError, type Excerpt } from "./excerpt.js";

export interface Token {
  readonly kind: "number" | "name" | "symbol";
  readonly text: string;
  readonly isInteger: boolean;
  readonly afterBlank: boolean;
}

/** The dot in `1.eq.x` belongs to the operator. */
const MANTISSA = String.raw`\d+(?:\.(?![a-z]{2,3}\.)\d*)?|\.\d+`;
/** A suffix such as `_dp` or `f` is matched, but not captured. */
const NUMBER = String.raw`((?:${MANTISSA})(?:[edq][+-]?\d+)?)(?:_\w+|[fl]\b)?`;
const NAME = String.raw`\$?[a-z_]\w*(?: ?% ?[a-z_]\w*)*`;
const SYMBOL = String.raw`\.[a-z]{2,5}\.|\.[*/^]|\*\*|[<>=!/~]=|&&|\|\||[-+*/^()[\]<>!~?:,]`;
const TOKEN = new RegExp(String.raw`(\s*)(?:${NUMBER}|(${NAME})|(${SYMBOL}))`, "iy");

/** How a model spells the operators of Fortran and Matlab. */
const SPELLINGS = new Map(
  Object.entries({
    ".lt.": "<",
    ".le.": "<=",
    ".gt.": ">",
    ".ge.": ">=",
    ".eq.": "==",
    ".ne.": "!=",
    "/=": "!=",
    "~=": "!=",
    ".and.": "&&",
    ".or.": "||",
    "~": "!",
    ".true.": "1",
    ".false.": "0",
    "**": "^",
    ".^": "^",
    ".*": "*",
    "./": "/",
  }),
);

/**
 * C's comments and casts, and Fortran's marks of a continued line and of a kind of number, as in
 * REAL(x, dp).
 */
const WITHOUT_MEANING =
  /\/\*[^*]*\*\/|\((?:double|float)\)|(?<!&)&(?=[ \t]*\n)|,\s*(?:kind\s*=\s*\w+|dp)(?=\s*\))/gi;

export function tokensOf(source: Excerpt): Token[] {
  const text = source.text.replace(WITHOUT_MEANING, " ").trim();
  const tokens: Token[] = [];
  for (let at = 0; at < text.length; at = TOKEN.lastIndex) {
    TOKEN.lastIndex = at;
    const [, blanks, number, name, symbol] = TOKEN.exec(text) ?? [];
    if (blanks === undefined)
      throw new MechanismError(
        source,
        `unexpected ${show([...text.slice(at).trim()][0])} in ${show(text)}.`,
      );
    const afterBlank = blanks !== "";
    const isInteger = /^\d+$/.test(number);
    const add = (kind: Token["kind"], spelt: string): number =>
      tokens.push({ kind, text: spelt, isInteger, afterBlank });
    if (number) add("number", number.replace(/[dq]/i, "e"));
    else if (name) add("name", name.replaceAll(" ", ""));
    else add("symbol", SPELLINGS.get(symbol.toLowerCase()) ?? symbol);
  }
  return tokens;
}
