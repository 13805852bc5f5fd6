// One item of #EQUATIONS: <tag> reactants = products : coefficient
import { show } from "../errors.js";
import { sidesOf } from "./directives.js";
import { MechanismError, part, type Excerpt, type Place, type Warn } from "./excerpt.js";
import type { Species, SpeciesTable } from "./species.js";

export interface Term {
  readonly species: Species;
  readonly count: number;
}

export interface Equation {
  readonly name: string | undefined;
  readonly reactants: readonly Term[];
  readonly products: readonly Term[];
  readonly coefficient: Excerpt;
}

const PLACEHOLDERS = ["hv", "prod"];
const DECIMAL = String.raw`\d+(?:\.\d*)?|\.\d+`;
const termWith = (count: string): RegExp =>
  new RegExp(String.raw`(?:([+-])\s*)?(?:(-)\s*)?(?:(${count})\s*(?:\*\s*)?)?([a-z_]\w*)\s*`, "iy");
const PLAIN_TERM = termWith(DECIMAL);
const SCIENTIFIC_TERM = termWith(`(?:${DECIMAL})[ed][+-]?\\d+`);

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** `2E2O` is two of E2O if there is such a species, and else two hundred of O. `2E-3O` is never two of E. */
function nextTerm(text: string, at: number, table: SpeciesTable): RegExpExecArray | null {
  const plain = matchAt(PLAIN_TERM, text, at);
  if (plain && plain[4].length > 1 && table.find(plain[4])) return plain;
  const scientific = matchAt(SCIENTIFIC_TERM, text, at);
  return scientific && (table.find(scientific[4]) || plain?.[4].length === 1) ? scientific : plain;
}

function termsOf(side: Excerpt, table: SpeciesTable): Term[] {
  const terms: Term[] = [];
  for (let at = 0; at < side.text.length;) {
    const match = nextTerm(side.text, at, table);
    if (!match || (at > 0 && !match[1] && !match[2])) {
      throw new MechanismError(
        part(side, at),
        `expected ${at > 0 ? "+ or - and " : ""}a species, but found ${show(side.text.slice(at).split("\n")[0])}.`,
      );
    }
    const [whole, sign, secondSign, digits = "1", name] = match;
    const count =
      Number(digits.replace(/d/i, "e")) * (sign === "-" ? -1 : 1) * (secondSign ? -1 : 1);
    const species =
      table.find(name) ??
      (PLACEHOLDERS.includes(name.toLowerCase())
        ? undefined
        : table.require(name, part(side, at + whole.lastIndexOf(name))));
    if (species) terms.push({ species, count });
    at += whole.length;
  }
  return terms;
}

/** A tag as a name that a multiplier can have: `<12a>` is R12a. */
function nameOf(tag: string): string | undefined {
  return tag.trim().replace(/\W/g, "_").replace(/^\d/, "R$&") || undefined;
}

function checkOrders(reactants: readonly Term[], place: Place, warn: Warn): void {
  for (const { species, count } of reactants) {
    if (count < 0)
      throw new MechanismError(
        place,
        `the reactant ${show(species.name)} has a minus sign. To consume a species that the rate does not depend on, subtract it from the products.`,
      );
    if (!Number.isInteger(count))
      warn(
        place,
        `the reactant ${show(species.name)} has the factor ${count}, which was also taken as its power in the rate.`,
      );
  }
}

export function readEquation(item: Excerpt, table: SpeciesTable, warn: Warn): Equation {
  const [tagged = "", tag = ""] = /^<([^<>\n]*)>/.exec(item.text) ?? [];
  const [left, right] = sidesOf(part(item, tagged.length), "A + B = C : 1.0e-12;");
  const colon = right.text.indexOf(":");
  if (colon === -1 || colon === right.text.length - 1)
    throw new MechanismError(item, "this equation has no rate coefficient. Put one after a colon.");
  const reactants = termsOf(left, table);
  checkOrders(reactants, item, warn);
  return {
    name: nameOf(tag),
    reactants,
    products: termsOf(part(right, 0, colon), table),
    coefficient: part(right, colon + 1),
  };
}
