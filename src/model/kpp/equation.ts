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

/** A term as it is written, such as `- 0.5 NO2`. */
interface WrittenTerm {
  readonly text: string;
  readonly hasSign: boolean;
  readonly count: number;
  readonly name: string;
}

function termAt(pattern: RegExp, side: string, at: number): WrittenTerm | undefined {
  pattern.lastIndex = at;
  const match = pattern.exec(side);
  if (!match) return undefined;
  const [text, sign, secondSign, digits = "1", name] = match;
  let count = Number(digits.replace(/d/i, "e"));
  if (sign === "-") count = -count;
  if (secondSign) count = -count;
  return { text, hasSign: Boolean(sign || secondSign), count, name };
}

/**
 * `2E2O` is two of E2O if there is such a species, and else two hundred of O. `2E-3O` is never two
 * of E.
 */
function nextTerm(side: string, at: number, table: SpeciesTable): WrittenTerm | undefined {
  const plain = termAt(PLAIN_TERM, side, at);
  if (plain && plain.name.length > 1 && table.find(plain.name)) return plain;
  const scientific = termAt(SCIENTIFIC_TERM, side, at);
  if (scientific && (table.find(scientific.name) || plain?.name.length === 1)) return scientific;
  return plain;
}

function termsOf(side: Excerpt, table: SpeciesTable): Term[] {
  const terms: Term[] = [];
  let at = 0;
  while (at < side.text.length) {
    const term = nextTerm(side.text, at, table);
    if (!term || (at > 0 && !term.hasSign)) {
      const wanted = at > 0 ? "+ or - and a species" : "a species";
      const [found] = side.text.slice(at).split("\n");
      throw new MechanismError(part(side, at), `expected ${wanted}, but found ${show(found)}.`);
    }
    const { text, count, name } = term;
    const species = table.find(name);
    if (species) terms.push({ species, count });
    else if (!PLACEHOLDERS.includes(name.toLowerCase()))
      throw table.undeclared(name, part(side, at + text.lastIndexOf(name)));
    at += text.length;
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
        `the reactant ${show(species.name)} has a minus sign. To consume a species that ` +
          "the rate does not depend on, subtract it from the products.",
      );
    if (!Number.isInteger(count))
      warn(
        place,
        `the reactant ${show(species.name)} has the factor ${count}, ` +
          "which was also taken as its power in the rate.",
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
