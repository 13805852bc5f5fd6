import type { Expression } from "../spec.js";
import type { Assignment } from "./assignments.js";
import type { Excerpt, Place } from "./excerpt.js";
import { asFactor } from "./expression.js";
import type { Mechanism } from "./mechanism.js";
import { constantIn, type Names } from "./names.js";
import { GROUPS, type Species } from "./species.js";

/** Rounds away what binary arithmetic adds to a product or sum of decimal numbers, so that 0.1 × 3 is written 0.3. */
export function tidy(value: number): number {
  const short = Number(value.toPrecision(15));
  return Math.abs(short - value) <= Number.EPSILON * Math.abs(value) ? short : value;
}

const isFactor = ([name]: readonly Excerpt[]): boolean => name.text.toUpperCase() === "CFACTOR";

/** The conversion factor of #INITVALUES, as the assignments that come before all code. */
export function conversionOf({ initialValues }: Mechanism): Assignment[] {
  return initialValues.filter(isFactor).map(([, value]) => ({
    kind: "variable",
    name: "CFACTOR",
    value,
    atStart: false,
    guarded: false,
  }));
}

/** Gives the initial concentration of a species. `assignments` start with those of `conversionOf`. */
export function initialValues(
  mechanism: Mechanism,
  assignments: readonly Assignment[],
  names: Names,
): (species: Species) => { value: Expression; place: Place } {
  const start = mechanism.initialValues.filter(isFactor).length;
  const own = new Map<Species, Excerpt>();
  const groups: [(species: Species) => boolean, Excerpt][] = [];
  for (const [name, value] of mechanism.initialValues.filter((item) => !isFactor(item))) {
    const group = GROUPS.get(name.text.toLowerCase());
    if (group) groups.push([group, value]);
    else if (name.text.toLowerCase() !== "hv")
      own.set(mechanism.species.require(name.text, name), value);
  }
  const inCode = new Map(
    assignments.flatMap(({ kind, name, value }, position) =>
      kind === "species"
        ? [[mechanism.species.require(name, value), { value, position }] as const]
        : [],
    ),
  );
  const factor = names.constant("CFACTOR", start);

  return (species) => {
    const assigned = inCode.get(species);
    const source =
      assigned?.value ?? own.get(species) ?? groups.findLast(([holds]) => holds(species))?.[1];
    if (!source) return { value: 0, place: species.place };
    const text = names.translate(source, assigned?.position ?? start);
    const number = constantIn(text, source);
    // Code runs after the conversion.
    const scale = assigned || number === 0 ? 1 : factor;
    if (number !== undefined && scale !== undefined)
      return { value: tidy(number * scale), place: source };
    return {
      value:
        scale === 1
          ? text
          : `${asFactor(text)}*${names.translate({ ...source, text: "CFACTOR" }, start)}`,
      place: source,
    };
  };
}
