// Rewrites an expression in Fortran, C or Matlab as one of a model's. The model's parser then checks its grammar.
import { show } from "../errors.js";
import { LIMITS } from "../limits.js";
import { FUNCTIONS } from "../expressions/parse.js";
import { MechanismError, type Excerpt, type Warn } from "./excerpt.js";
import { ALIASES, formulaOf } from "./functions.js";
import { outsideBrackets } from "./statements.js";

export interface Reference {
  readonly kind: "variable" | "species" | "function";
  readonly name: string;
}

/** Gives the model's name for what an expression refers to. It is asked for a function only if that is not known. */
export type Resolve = (reference: Reference) => string;

interface Token {
  readonly kind: "number" | "name" | "symbol";
  readonly text: string;
  readonly isInteger: boolean;
  readonly afterBlank: boolean;
}

const NUMBER = String.raw`((?:\d+(?:\.(?![a-z]{2,3}\.)\d*)?|\.\d+)(?:[edq][+-]?\d+)?)(?:_\w+|[fl]\b)?`;
const TOKEN = new RegExp(
  String.raw`(\s*)(?:${NUMBER}|(\$?[a-z_]\w*)|(\.[a-z]{2,5}\.|\.[*/^]|\*\*|[<>=!/~]=|&&|\|\||[-+*/^()[\]<>!?:,]))`,
  "iy",
);

const SPELLINGS = new Map(
  Object.entries({
    ...{
      ".lt.": "<",
      ".le.": "<=",
      ".gt.": ">",
      ".ge.": ">=",
      ".eq.": "==",
      ".ne.": "!=",
      "/=": "!=",
      "~=": "!=",
    },
    ...{ ".and.": "&&", ".or.": "||", ".not.": "!", ".true.": "1", ".false.": "0" },
    ...{ "**": "^", ".^": "^", ".*": "*", "./": "/" },
  }),
);

/** What a name or an element of an array stands for, or nothing if it is neither. */
export function referenceTo(
  name: string,
  index?: string,
): (Reference & { kind: "variable" | "species" }) | undefined {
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

/** C's comments and casts, and Fortran's marks of a continued line and of a kind of number, as in REAL(x, dp). */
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
    const spelt =
      number?.replace(/[dq]/i, "e") ?? name ?? SPELLINGS.get(symbol.toLowerCase()) ?? symbol;
    // Fortran's .not. takes a whole comparison, and a model's ! only the next value.
    if (/^\.not\.$/i.test(symbol) && !/^\s*\(/.test(text.slice(TOKEN.lastIndex)))
      throw new MechanismError(source, "put what follows .NOT. in brackets.");
    tokens.push({
      kind: number ? "number" : name ? "name" : "symbol",
      text: spelt,
      isInteger: /^\d+$/.test(number),
      afterBlank: blanks !== "",
    });
  }
  return tokens;
}

/** In brackets, unless it is a single value. */
function enclosed(text: string): string {
  return outsideBrackets(text, "+-*/^<>=!?&| ").length === 0 || /^[\d.]+e[+-]\d+$/i.test(text)
    ? text
    : `(${text})`;
}

/** In brackets, unless it is a product already. Further factors then join that product, whose constants fold in f64. */
export function asFactor(text: string): string {
  return outsideBrackets(text.replace(/(?<![\w.])[\d.]+e[+-]/gi, "0"), "+-<>=!?&|").length === 0
    ? text
    : `(${text})`;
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
    const text = this.sequence();
    if (this.position < this.tokens.length)
      throw this.fault(`unexpected ${show(this.tokens[this.position].text)}`);
    return text;
  }

  /** Up to the next comma or closing bracket. */
  private sequence(): string {
    let text = "";
    let afterValue = false;
    for (
      let token;
      (token = this.tokens[this.position]) && ![",", ")", "]"].includes(token.text);
    ) {
      this.checkDivision();
      this.position++;
      const isValue = token.kind !== "symbol" || token.text === "(";
      if (isValue && afterValue)
        throw this.fault(`an operator is missing before ${show(token.text)}`);
      if (text !== "" && token.afterBlank) text += " ";
      text +=
        token.kind === "name"
          ? this.named(token.text)
          : token.text === "("
            ? enclosed(this.list(")", 1)[0])
            : token.text;
      afterValue = isValue;
      if (text.length > LIMITS.expressionLength)
        throw this.fault(
          `more than ${LIMITS.expressionLength} characters, which is the limit, are needed for the rate laws`,
        );
    }
    if (text === "") throw this.fault("a value is missing");
    return text;
  }

  /** The items up to the bracket that closes the one just passed. */
  private list(closing: string, most = Infinity): string[] {
    if (++this.depth > LIMITS.expressionDepth)
      throw this.fault(`brackets are nested more than ${LIMITS.expressionDepth} deep`);
    const items: string[] = [];
    do items.push(this.sequence());
    while (items.length < most && this.take(","));
    this.depth--;
    if (!this.take(closing)) throw this.fault(`a ${closing} is missing`);
    return items;
  }

  private named(name: string): string {
    const closing = this.take("(") ? ")" : this.take("[") ? "]" : undefined;
    if (!closing) return this.resolve({ kind: "variable", name });
    const own = ALIASES.get(name.toLowerCase()) ?? name.toLowerCase();
    if (FUNCTIONS.has(own)) return `${own}(${this.list(closing).join(", ")})`;
    const formula = formulaOf(name);
    if (formula) {
      const args = this.list(closing);
      const { parameters, body } = formula;
      if (args.length !== parameters.length)
        throw this.fault(
          `${name} takes ${parameters.length} argument${parameters.length > 1 ? "s" : ""}, but has ${args.length}`,
        );
      const bound: Resolve = (reference) =>
        parameters.includes(reference.name)
          ? enclosed(args[parameters.indexOf(reference.name)])
          : this.resolve(reference);
      return enclosed(
        new Translator({ ...this.source, text: body }, bound, this.warn, this.depth).whole(),
      );
    }
    const [index, next] = this.tokens.slice(this.position, this.position + 2);
    const element = next?.text === closing ? referenceTo(name, index.text) : undefined;
    if (element) this.position += 2;
    else if (!this.take(closing)) this.list(closing);
    return this.resolve(element ?? { kind: "function", name });
  }

  /** Fortran and C round 1/2 down to 0, which its author hardly meant. */
  private checkDivision(): void {
    const [before, a, slash, b, after] = [-1, 0, 1, 2, 3].map(
      (offset): Token | undefined => this.tokens[this.position + offset],
    );
    if (
      !a?.isInteger ||
      slash?.text !== "/" ||
      !b?.isInteger ||
      after?.text === "^" ||
      ["*", "/", "^"].includes(before?.text ?? "")
    )
      return;
    if (Number(a.text) % Number(b.text) !== 0)
      this.warn(
        this.source,
        `${a.text}/${b.text} was taken as a fraction. Fortran and C would drop the remainder.`,
      );
  }

  private take(symbol: string): boolean {
    const found = this.tokens[this.position]?.text === symbol;
    if (found) this.position++;
    return found;
  }

  private fault(fault: string): MechanismError {
    return new MechanismError(this.source, `${fault} in ${show(this.source.text)}.`);
  }
}

export function translate(source: Excerpt, resolve: Resolve, warn: Warn): string {
  return new Translator(source, resolve, warn, 0).whole();
}
