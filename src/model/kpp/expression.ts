// Rewrites an expression in Fortran, C or Matlab as one of a model's. The model's parser then
// checks its grammar.
import { counted, show } from "../errors.js";
import { LIMITS } from "../limits.js";
import { PRIMITIVES } from "../expressions/functions.js";
import { MechanismError, type Excerpt, type Warn } from "./excerpt.js";
import { ALIASES, formulaOf, type Formula } from "./functions.js";
import { outsideBrackets } from "./statements.js";

export interface ValueReference {
  readonly kind: "variable" | "species";
  readonly name: string;
}

export type Reference = ValueReference | { readonly kind: "function"; readonly name: string };

/**
 * Gives the model's name for what an expression refers to. It is asked for a function only if that
 * is not known.
 */
export type Resolve = (reference: Reference) => string;

interface Token {
  readonly kind: "number" | "name" | "symbol";
  readonly text: string;
  readonly isInteger: boolean;
  readonly afterBlank: boolean;
}

/** The dot in `1.eq.x` belongs to the operator. */
const MANTISSA = String.raw`\d+(?:\.(?![a-z]{2,3}\.)\d*)?|\.\d+`;
/** A suffix such as `_dp` or `f` is matched, but not captured. */
const NUMBER = String.raw`((?:${MANTISSA})(?:[edq][+-]?\d+)?)(?:_\w+|[fl]\b)?`;
const NAME = String.raw`\$?[a-z_]\w*`;
const SYMBOL = String.raw`\.[a-z]{2,5}\.|\.[*/^]|\*\*|[<>=!/~]=|&&|\|\||[-+*/^()[\]<>!?:,]`;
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
    ".not.": "!",
    ".true.": "1",
    ".false.": "0",
    "**": "^",
    ".^": "^",
    ".*": "*",
    "./": "/",
  }),
);

const ENDS_OF_ITEM = [",", ")", "]"];

/** What a name or an element of an array stands for, or nothing if it is neither. */
export function referenceTo(name: string, index?: string): ValueReference | undefined {
  if (index === undefined) return { kind: "variable", name };
  if (!/^\w+$/.test(index)) return undefined;
  if (/^(c|var|fix)$/i.test(name))
    return /^indf?_/i.test(index)
      ? { kind: "species", name: index.replace(/^indf?_/i, "") }
      : undefined;
  if (/^j$/i.test(name))
    return { kind: "variable", name: /^j_/i.test(index) ? index : `J_${index}` };
  // A call looks the same in Fortran. Indices are numbers, or have a prefix such as ip_.
  return /^\d+$|_/.test(index) ? { kind: "variable", name: `${name}_${index}` } : undefined;
}

/**
 * C's comments and casts, and Fortran's marks of a continued line and of a kind of number, as in
 * REAL(x, dp).
 */
const WITHOUT_MEANING =
  /\/\*[^*]*\*\/|\((?:double|float)\)|(?<!&)&(?=[ \t]*\n)|,\s*(?:kind\s*=\s*\w+|dp)(?=\s*\))/gi;

function tokensOf(source: Excerpt): Token[] {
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
    // Fortran's .not. takes a whole comparison, and a model's ! only the next value.
    if (/^\.not\.$/i.test(symbol) && !/^\s*\(/.test(text.slice(TOKEN.lastIndex)))
      throw new MechanismError(source, "put what follows .NOT. in brackets.");
    const afterBlank = blanks !== "";
    const isInteger = /^\d+$/.test(number);
    const add = (kind: Token["kind"], spelt: string): number =>
      tokens.push({ kind, text: spelt, isInteger, afterBlank });
    if (number) add("number", number.replace(/[dq]/i, "e"));
    else if (name) add("name", name);
    else add("symbol", SPELLINGS.get(symbol.toLowerCase()) ?? symbol);
  }
  return tokens;
}

/** In brackets, unless it is a single value. */
function enclosed(text: string): string {
  const hasOperator = outsideBrackets(text, "+-*/^<>=!?&| ").length > 0;
  const isNumberWithSignedExponent = /^[\d.]+e[+-]\d+$/i.test(text);
  return hasOperator && !isNumberWithSignedExponent ? `(${text})` : text;
}

/**
 * In brackets, unless it is a product already. Further factors then join that product, whose
 * constants fold in f64.
 */
export function asFactor(text: string): string {
  const withoutExponentSigns = text.replace(/(?<![\w.])[\d.]+e[+-]/gi, "0");
  const isProduct = outsideBrackets(withoutExponentSigns, "+-<>=!?&|").length === 0;
  return isProduct ? text : `(${text})`;
}

class Translator {
  private readonly tokens: readonly Token[];
  private position = 0;

  constructor(
    private readonly source: Excerpt,
    private readonly resolve: Resolve,
    private readonly warn: Warn,
    private depth: number,
  ) {
    this.tokens = tokensOf(source);
  }

  whole(): string {
    const text = this.#sequence();
    if (this.position < this.tokens.length)
      throw this.#fault(`unexpected ${show(this.tokens[this.position].text)}`);
    return text;
  }

  /** Up to the next comma or closing bracket. */
  #sequence(): string {
    let text = "";
    let afterValue = false;
    while (this.position < this.tokens.length) {
      const token = this.tokens[this.position];
      if (ENDS_OF_ITEM.includes(token.text)) break;
      this.#checkDivision();
      this.position++;
      const isValue = token.kind !== "symbol" || token.text === "(";
      if (isValue && afterValue)
        throw this.#fault(`an operator is missing before ${show(token.text)}`);
      if (text !== "" && token.afterBlank) text += " ";
      if (token.kind === "name") text += this.#named(token.text);
      else if (token.text === "(") text += enclosed(this.#list(")", 1)[0]);
      else text += token.text;
      afterValue = isValue;
      if (text.length > LIMITS.expressionLength)
        throw this.#fault(
          `more than ${LIMITS.expressionLength} characters, which is the limit, ` +
            "are needed for the rate laws",
        );
    }
    if (text === "") throw this.#fault("a value is missing");
    return text;
  }

  /** The items up to the bracket that closes the one just passed. */
  #list(closing: string, most = Infinity): string[] {
    this.depth++;
    if (this.depth > LIMITS.expressionDepth)
      throw this.#fault(`brackets are nested more than ${LIMITS.expressionDepth} deep`);
    const items: string[] = [];
    do items.push(this.#sequence());
    while (items.length < most && this.#take(","));
    this.depth--;
    if (!this.#take(closing)) throw this.#fault(`a ${closing} is missing`);
    return items;
  }

  /** A variable, a call, or an element of an array. */
  #named(name: string): string {
    const closing = this.#takeOpeningBracket();
    if (!closing) return this.resolve({ kind: "variable", name });
    const own = ALIASES.get(name.toLowerCase()) ?? name.toLowerCase();
    if (PRIMITIVES.has(own)) return `${own}(${this.#list(closing).join(", ")})`;
    const formula = formulaOf(name);
    if (formula) return this.#writtenOut(name, formula, this.#list(closing));

    const [index, next] = this.tokens.slice(this.position, this.position + 2);
    const element = next?.text === closing ? referenceTo(name, index.text) : undefined;
    if (element) {
      this.position += 2;
      return this.resolve(element);
    }
    // The arguments of an unknown function are read too, so that their unknown names are listed.
    if (!this.#take(closing)) this.#list(closing);
    return this.resolve({ kind: "function", name });
  }

  /** A formula's body, with `args` in place of its parameters. */
  #writtenOut(name: string, { parameters, body }: Formula, args: readonly string[]): string {
    if (args.length !== parameters.length) {
      const wanted = counted(parameters.length, "argument");
      throw this.#fault(`${name} takes ${wanted}, but has ${args.length}`);
    }
    const resolve: Resolve = (reference) => {
      const index = parameters.indexOf(reference.name);
      return index === -1 ? this.resolve(reference) : enclosed(args[index]);
    };
    const source = { ...this.source, text: body };
    return enclosed(new Translator(source, resolve, this.warn, this.depth).whole());
  }

  /** Fortran and C round 1/2 down to 0, which its author hardly meant. */
  #checkDivision(): void {
    const peek = (offset: number): Token | undefined => this.tokens[this.position + offset];
    const dividend = peek(0);
    const divisor = peek(2);
    if (!dividend?.isInteger || peek(1)?.text !== "/" || !divisor?.isInteger) return;
    // In `x*1/2` and `1/2^x`, one of the two integers has met another value first.
    const bindsElsewhere = ["*", "/", "^"].includes(peek(-1)?.text ?? "") || peek(3)?.text === "^";
    if (bindsElsewhere || Number(dividend.text) % Number(divisor.text) === 0) return;
    this.warn(
      this.source,
      `${dividend.text}/${divisor.text} was taken as a fraction. ` +
        "Fortran and C would drop the remainder.",
    );
  }

  /** Moves past an opening bracket if one is next, and gives the bracket that closes it. */
  #takeOpeningBracket(): string | undefined {
    if (this.#take("(")) return ")";
    return this.#take("[") ? "]" : undefined;
  }

  #take(symbol: string): boolean {
    const found = this.tokens[this.position]?.text === symbol;
    if (found) this.position++;
    return found;
  }

  #fault(fault: string): MechanismError {
    return new MechanismError(this.source, `${fault} in ${show(this.source.text)}.`);
  }
}

export function translate(source: Excerpt, resolve: Resolve, warn: Warn): string {
  return new Translator(source, resolve, warn, 0).whole();
}
