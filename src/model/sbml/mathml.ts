// From MathML to a model's expressions.
import { counted, show, suggestion } from "../errors.js";
import { faultIn, parseNumber, textIn } from "./elements.js";
import { choice, numeral, quotient, type Formula } from "./formula.js";
import { withInstant } from "./instants.js";
import { CONSTANTS, OPERATORS, QUALIFIERS, SYMBOLS } from "./operators.js";
import type { Element } from "./xml.js";

/** What the ids in an expression mean. Each comes as its <ci>. */
export interface Scope {
  valueOf(id: Element): Formula;
  rateOf(id: Element): Formula;
  /** `scope` is the one that the arguments are in. */
  call(id: Element, args: readonly Element[], scope: Scope): Formula;
  /** See instants.ts. */
  readonly isTrigger?: boolean;
}

export function idOf({ texts }: Element): string {
  return texts.join("").trim();
}

/** The last word of a <csymbol>'s address. */
export function symbolOf(element: Element): string | undefined {
  if (element.name !== "csymbol") return undefined;
  return /\/sbml\/symbols\/(\w+)$/.exec(textIn(element, "definitionURL") ?? "")?.[1];
}

/** Past any <semantics>, which only adds notes. */
export function contentOf(element: Element): Element {
  const [first] = element.children;
  return element.name === "semantics" && first ? contentOf(first) : element;
}

function partsOf(element: Element, count: number): readonly Element[] {
  const { length } = element.children;
  if (length === count) return element.children;
  throw faultIn(element, `must hold ${counted(count, "expression")}, but holds ${length}.`);
}

function numberOf(element: Element): Formula {
  const type = textIn(element, "type") ?? "real";
  const parts = element.texts.map((text) => text.trim());
  const hasTwoParts = type === "rational" || type === "e-notation";
  const isPlain = type === "real" || type === "integer" || type === "double";
  if (!(hasTwoParts || isPlain) || (textIn(element, "base") ?? "10") !== "10")
    throw faultIn(element, "must be a real, an integer, a rational or in e-notation, in base 10.");
  if (parts.length !== (hasTwoParts ? 2 : 1))
    throw faultIn(element, `of the type ${type} must have ${hasTwoParts ? "one" : "no"} <sep/>.`);
  const [first, second] = parts.map((text) => parseNumber(text, element));
  if (type === "rational") return quotient(numeral(first), numeral(second));
  if (type !== "e-notation") return numeral(first);
  const [digits, exponent = 0] = parts[0].split(/e/i);
  return numeral(parseNumber(`${digits}e${Number(exponent) + second}`, element));
}

function piecewiseOf({ children }: Element, scope: Scope): Formula {
  const [otherwise, second] = children.filter(({ name }) => name === "otherwise");
  const pieces = children.filter(({ name }) => name !== "otherwise");
  const stray = second ?? pieces.find(({ name }) => name !== "piece");
  if (stray)
    throw faultIn(stray, "cannot stand in <piecewise>, which has pieces and one <otherwise>.");
  const last = otherwise ? translate(partsOf(otherwise, 1)[0], scope) : numeral(NaN);
  return pieces.reduceRight((rest, piece) => {
    const [value, condition] = partsOf(piece, 2).map((part) => translate(part, scope));
    return choice(condition, value, rest);
  }, last);
}

function operationOf(head: Element, others: readonly Element[], scope: Scope): Formula {
  const { name } = head;
  const operator = OPERATORS.get(name);
  if (!operator)
    throw faultIn(head, `is not an operator of SBML.${suggestion(name, OPERATORS.keys())}`);
  const qualifier = others.find((other) => other.name === QUALIFIERS.get(name));
  const args = others.filter((other) => other !== qualifier).map((arg) => translate(arg, scope));
  if (args.length < operator.fewest || args.length > operator.most)
    throw faultIn(head, `cannot take ${counted(args.length, "argument")}.`);
  if (qualifier) args.push(translate(partsOf(qualifier, 1)[0], scope));
  return (scope.isTrigger && withInstant(name, args)) || operator.apply(...args);
}

export function rateOfArgument(head: Element, args: readonly Element[], scope: Scope): Formula {
  const [id] = args.map(contentOf);
  if (args.length !== 1 || id.name !== "ci") throw faultIn(head, "for rateOf takes one <ci>.");
  return scope.rateOf(id);
}

function applicationOf(element: Element, scope: Scope): Formula {
  const [head, ...args] = element.children;
  if (!head) throw faultIn(element, "is empty.");
  if (head.name === "ci") return scope.call(head, args, scope);
  if (symbolOf(head) === "rateOf") return rateOfArgument(head, args, scope);
  if (head.name === "csymbol") throw unsupportedSymbol(head);
  return operationOf(head, args, scope);
}

function unsupportedSymbol(element: Element): Error {
  if (symbolOf(element) === "delay")
    return faultIn(element, "for delay() is not supported, though the <delay> of an event is.");
  return faultIn(element, `for ${show(textIn(element, "definitionURL"))} is not supported here.`);
}

export function translate(written: Element, scope: Scope): Formula {
  const element = contentOf(written);
  const { name } = element;
  if (name === "ci") return scope.valueOf(element);
  if (name === "cn") return numberOf(element);
  if (idOf(element) !== "" && name !== "csymbol")
    throw faultIn(element, `has the text ${show(idOf(element))} outside a <ci> or a <cn>.`);
  if (name === "apply") return applicationOf(element, scope);
  if (name === "piecewise") return piecewiseOf(element, scope);
  const value = CONSTANTS.get(name) ?? SYMBOLS.get(symbolOf(element) ?? "");
  if (value) return value;
  throw name === "csymbol" ? unsupportedSymbol(element) : faultIn(element, "is not a value.");
}
