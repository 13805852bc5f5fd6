// Rewrites an expression in Fortran, C or Matlab as one of a model's. The model's parser then
// checks its grammar.
import { show } from "../errors.js";
import { LIMITS } from "../limits.js";
import { LimitError, MechanismError, outsideBrackets, type Excerpt } from "./excerpt.js";
import { builtInName, formulasNamed, type Formula } from "./stock-laws.js";
import { tokensOf, type Token } from "./tokens.js";

/** A function that the mechanism defines, or that its model supplies. */
export interface Callee {
  /** For each argument, whether it is an array or a structure, and so is given by its name. */
  readonly takesName: readonly boolean[];
  /** The text of the call. `depth` counts the brackets and calls that it is inside. */
  call(args: readonly string[], depth: number): string;
}

/** What the names in an expression mean. */
export interface Scope {
  /** The model's text for a variable or an element of an array; nothing if it is neither. */
  value(name: string, index?: string): string | undefined;
  /** The same for a name in the body of a stock law, where only global names are seen. */
  inLaw(name: string, law: string): string;
  /** `index` is the argument, if there is only one and it could be an index. */
  callee(name: string, index?: string): Callee | undefined;
  /** Notes a function that is not known, and gives a stand-in for its call. */
  unknown(name: string, argumentCount: number): string;
  isInteger(name: string): boolean;
  warn(reason: string): void;
}

const ENDS_OF_ITEM = [",", ")", "]"];
const ENDS_OF_NEGATION = [...ENDS_OF_ITEM, "&&", "||"];

/** In brackets, unless it is a single value. */
export function enclosed(text: string): string {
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
    private readonly scope: Scope,
    private depth: number,
  ) {
    this.tokens = tokensOf(source);
  }

  whole(): string {
    const text = this.#sequence(ENDS_OF_ITEM);
    if (this.position < this.tokens.length)
      throw this.#fault(`unexpected ${show(this.tokens[this.position].text)}`);
    return text;
  }

  /** Up to the next of `ends`. */
  #sequence(ends: readonly string[]): string {
    let text = "";
    let afterValue = false;
    while (this.position < this.tokens.length) {
      const token = this.tokens[this.position];
      if (ends.includes(token.text)) break;
      this.#checkDivision();
      this.position++;
      const isValue = token.kind !== "symbol" || token.text === "(";
      if (isValue && afterValue)
        throw this.#fault(`an operator is missing before ${show(token.text)}`);
      if (text !== "" && token.afterBlank) text += " ";
      if (token.kind === "name") text += this.#named(token.text);
      else if (token.text === "(") text += enclosed(this.#list(")", [], 1)[0]);
      else if (/^\.not\.$/i.test(token.text)) text += this.#negation();
      else text += token.text;
      afterValue = isValue;
      if (text.length > LIMITS.expressionLength)
        throw this.#fault(
          `more than ${LIMITS.expressionLength} characters, which is the limit, ` +
            "are needed for the rate laws",
          LimitError,
        );
    }
    if (text === "") throw this.#fault("a value is missing");
    return text;
  }

  /** Fortran's .NOT. takes a whole comparison, and a model's ! only the next value. */
  #negation(): string {
    const blank = this.tokens[this.position]?.afterBlank ? " " : "";
    return `!${blank}${enclosed(this.#nested(() => this.#sequence(ENDS_OF_NEGATION)))}`;
  }

  #nested<T>(read: () => T): T {
    this.depth++;
    if (this.depth > LIMITS.expressionDepth)
      throw this.#fault(`brackets are nested more than ${LIMITS.expressionDepth} deep`, LimitError);
    const result = read();
    this.depth--;
    return result;
  }

  /** The items up to the bracket that closes the one just passed. */
  #list(closing: string, takesName: Callee["takesName"] = [], most = Infinity): string[] {
    const items: string[] = [];
    this.#nested(() => {
      do items.push(takesName[items.length] ? this.#name() : this.#sequence(ENDS_OF_ITEM));
      while (items.length < most && this.#take(","));
    });
    if (!this.#take(closing)) throw this.#fault(`a ${closing} is missing`);
    return items;
  }

  #name(): string {
    const [token, next] = this.tokens.slice(this.position, this.position + 2);
    if (token?.kind !== "name" || !ENDS_OF_ITEM.includes(next?.text))
      throw this.#fault("an array or a structure can be passed only by its name");
    this.position++;
    return token.text;
  }

  /** A variable, a call, or an element of an array. */
  #named(name: string): string {
    const { scope } = this;
    const closing = this.#takeOpeningBracket();
    if (!closing) return scope.value(name) as string;
    const [first, next] = this.tokens.slice(this.position, this.position + 2);
    const index = next?.text === closing ? first.text : undefined;
    const args = (takesName?: Callee["takesName"]): string[] =>
      this.#take(closing) ? [] : this.#list(closing, takesName);

    const callee = scope.callee(name, index);
    if (callee) return callee.call(args(callee.takesName), this.depth + 1);
    const builtIn = builtInName(name);
    if (builtIn) return `${builtIn}(${this.#list(closing).join(", ")})`;
    const formulas = formulasNamed(name);
    if (formulas) return this.#writtenOut(name, formulas, this.#list(closing));
    const element = index === undefined ? undefined : scope.value(name, index);
    // The arguments of an unknown function are read too, so that their unknown names are listed.
    if (element === undefined) return scope.unknown(name, args().length);
    this.position += 2;
    return element;
  }

  /** The body of the formula that fits `args`, with those in place of its parameters. */
  #writtenOut(name: string, formulas: readonly Formula[], args: readonly string[]): string {
    const formula = formulas.find(({ parameters }) => parameters.length === args.length);
    if (!formula) {
      const counts = formulas.map(({ parameters }) => parameters.length).join(" or ");
      const wanted = `${counts} ${counts === "1" ? "argument" : "arguments"}`;
      throw this.#fault(`${name} takes ${wanted}, but has ${args.length}`);
    }
    const inner: Scope = {
      ...this.scope,
      value: (used) => {
        const index = formula.parameters.indexOf(used);
        return index === -1 ? this.scope.inLaw(used, name) : enclosed(args[index]);
      },
      callee: () => undefined,
      isInteger: () => false,
    };
    return enclosed(translate({ ...this.source, text: formula.body }, inner, this.depth));
  }

  /** Fortran and C round 1/2 down to 0, which its author hardly meant. */
  #checkDivision(): void {
    const peek = (offset: number): Token | undefined => this.tokens[this.position + offset];
    const isInteger = (token?: Token): token is Token =>
      token?.kind === "name" ? this.scope.isInteger(token.text) : token?.isInteger === true;
    const dividend = peek(0);
    const divisor = peek(2);
    if (peek(1)?.text !== "/" || !isInteger(dividend) || !isInteger(divisor)) return;
    // In `x*1/2` and `1/2^x`, one of the two integers has met another value first.
    const bindsElsewhere = ["*", "/", "^"].includes(peek(-1)?.text ?? "") || peek(3)?.text === "^";
    if (bindsElsewhere || Number(dividend.text) % Number(divisor.text) === 0) return;
    this.scope.warn(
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

  #fault(fault: string, Kind = MechanismError): MechanismError {
    return new Kind(this.source, `${fault} in ${show(this.source.text)}.`);
  }
}

export function translate(source: Excerpt, scope: Scope, depth = 0): string {
  return new Translator(source, scope, depth).whole();
}
