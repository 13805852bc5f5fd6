// The attributes and the parts of SBML's elements.
import { show } from "../errors.js";
import { isName } from "../expressions/tokens.js";
import { MechanismError } from "../mechanism/excerpt.js";
import type { Element } from "./xml.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const NOT_FINITE = new Map([
  ["inf", Infinity],
  ["+inf", Infinity],
  ["-inf", -Infinity],
  ["nan", NaN],
]);
const FLAGS = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);
/** The attributes that tell an element from others of its kind. */
const IDENTIFYING = ["id", "variable", "symbol", "species"];

/** Such as `<species id="A">`. */
export function tagOf({ name, attributes }: Element): string {
  const key = IDENTIFYING.find((each) => attributes.has(each));
  return key ? `<${name} ${key}=${show(attributes.get(key))}>` : `<${name}>`;
}

/** `reason` goes on from the element's name. */
export function faultIn(element: Element, reason: string): MechanismError {
  return new MechanismError(element, `${tagOf(element)} ${reason}`);
}

export function textIn(element: Element, key: string): string | undefined {
  return element.attributes.get(key)?.trim() || undefined;
}

/** An attribute that must be there, and be an id. */
export function idIn(element: Element, key = "id"): string {
  const id = textIn(element, key);
  if (id === undefined) throw faultIn(element, `needs the attribute ${key}.`);
  if (!isName(id)) throw faultIn(element, `has ${key}=${show(id)}, which is not a valid id.`);
  return id;
}

export function parseNumber(text: string, element: Element): number {
  const value = NUMBER.test(text) ? Number(text) : NOT_FINITE.get(text.toLowerCase());
  if (value === undefined) throw faultIn(element, `has ${show(text)} in place of a number.`);
  return value;
}

export function numberIn(element: Element, key: string): number | undefined {
  const text = textIn(element, key);
  return text === undefined ? undefined : parseNumber(text, element);
}

/** `otherwise` is Level 2's default. Level 3 has none, but files leave these out all the same. */
export function flagIn(element: Element, key: string, otherwise: boolean): boolean {
  const text = textIn(element, key);
  const flag = text === undefined ? otherwise : FLAGS.get(text);
  if (flag === undefined) throw faultIn(element, `has ${key}=${show(text)}. Write true or false.`);
  return flag;
}

export function childOf(element: Element | undefined, name: string): Element | undefined {
  const [first, second] = (element?.children ?? []).filter((child) => child.name === name);
  if (second) throw faultIn(second, `is the second in its <${element?.name}>, which may have one.`);
  return first;
}

/** The items of the list of that name. */
export function listIn(element: Element | undefined, name: string): readonly Element[] {
  return childOf(element, name)?.children ?? [];
}

/** What is in an element's <math>. From Level 3 Version 2 on, there may be nothing. */
export function mathIn(element: Element | undefined): Element | undefined {
  const [first, second] = childOf(element, "math")?.children ?? [];
  if (second) throw faultIn(second, "follows another expression in one <math>.");
  return first;
}
