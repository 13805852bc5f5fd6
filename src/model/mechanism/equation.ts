// An equation's reactants and products, such as `A + B = 0.5 C`.
import { show } from "../errors.js";
import { MechanismError, part, type Excerpt, type Place } from "./excerpt.js";
import type { Remarks } from "./remarks.js";
import type { Species, SpeciesTable } from "./species.js";

export interface Term {
  readonly species: Species;
  readonly count: number;
}

export interface Equation {
  readonly name?: string;
  readonly reactants: readonly Term[];
  readonly products: readonly Term[];
  readonly coefficient: Excerpt;
  readonly needsLight: boolean;
}

const PLACEHOLDER = /^(?:hv|prod)$/i;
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
    if (table.find(name) || !PLACEHOLDER.test(name))
      terms.push({
        species: table.inEquation(name, part(side, at + text.lastIndexOf(name))),
        count,
      });
    at += text.length;
  }
  return terms;
}

function checkOrders(reactants: readonly Term[], place: Place, remarks: Remarks): void {
  for (const { species, count } of reactants) {
    if (count < 0)
      throw new MechanismError(
        place,
        `the reactant ${show(species.name)} has a minus sign. To consume a species that ` +
          "the rate does not depend on, subtract it from the products.",
      );
    if (!Number.isInteger(count))
      remarks.warn(
        place,
        `the reactant ${show(species.name)} has the factor ${count}, ` +
          "which was also taken as its power in the rate.",
      );
  }
}

export function equationOf(
  [left, right]: readonly [Excerpt, Excerpt],
  coefficient: Excerpt,
  table: SpeciesTable,
  remarks: Remarks,
): Equation {
  const reactants = termsOf(left, table);
  checkOrders(reactants, left, remarks);
  const needsLight = /\bhv\b/i.test(left.text);
  return { reactants, products: termsOf(right, table), coefficient, needsLight };
}
