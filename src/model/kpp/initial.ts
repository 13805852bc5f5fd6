// The initial concentrations: from #INITVALUES, times CFACTOR, or from code.
import type { Expression } from "../spec.js";
import type { Assignment } from "./assignments.js";
import { asDecimal } from "./decimal.js";
import type { Excerpt, Place } from "./excerpt.js";
import { asFactor } from "./expression.js";
import type { InitialValue, Mechanism } from "./mechanism.js";
import { constantIn, type Names } from "./names.js";
import { GROUPS, type Species } from "./species.js";

const isFactor = ({ name }: InitialValue): boolean => name.text.toUpperCase() === "CFACTOR";

/** The conversion factor of #INITVALUES, as the assignments that come before all code. */
export function conversionOf({ initialValues }: Mechanism): Assignment[] {
  return initialValues.filter(isFactor).map(({ value }) => ({
    kind: "variable",
    name: "CFACTOR",
    value,
    atStart: false,
    conditional: false,
  }));
}

/**
 * Gives the initial concentration of a species. `assignments` start with those of `conversionOf`.
 */
export function initialValues(
  mechanism: Mechanism,
  assignments: readonly Assignment[],
  names: Names,
): (species: Species) => { value: Expression; place: Place } {
  const afterConversion = mechanism.initialValues.filter(isFactor).length;
  const own = new Map<Species, Excerpt>();
  const groups: { holds: (species: Species) => boolean; value: Excerpt }[] = [];
  for (const { name, value } of mechanism.initialValues.filter((item) => !isFactor(item))) {
    const holds = GROUPS.get(name.text.toLowerCase());
    if (holds) groups.push({ holds, value });
    else if (name.text.toLowerCase() !== "hv")
      own.set(mechanism.species.require(name.text, name), value);
  }
  const inCode = new Map<Species, { value: Excerpt; position: number }>();
  assignments.forEach(({ kind, name, value }, position) => {
    if (kind === "species") inCode.set(mechanism.species.require(name, value), { value, position });
  });
  const factor = names.constant("CFACTOR", afterConversion);

  return (species) => {
    const assigned = inCode.get(species);
    const source =
      assigned?.value ?? own.get(species) ?? groups.findLast(({ holds }) => holds(species))?.value;
    if (!source) return { value: 0, place: species.place };
    const text = names.translate(source, assigned?.position ?? afterConversion);
    const number = constantIn(text, source);
    // Code runs after the conversion.
    const scale = assigned || number === 0 ? 1 : factor;
    if (number !== undefined && scale !== undefined)
      return { value: asDecimal(number * scale), place: source };
    if (scale === 1) return { value: text, place: source };
    const factorName = names.translate({ ...source, text: "CFACTOR" }, afterConversion);
    return { value: `${asFactor(text)}*${factorName}`, place: source };
  };
}
