// Compartments, species, parameters and stoichiometries, as parameters, states and definitions.
import type { Context } from "./context.js";
import { faultIn, numberIn, tagOf } from "./elements.js";
import { atom, numeral, product, quotient, sum, type Formula } from "./formula.js";
import { isSpecies, type Quantity, type Species } from "./quantities.js";
import type { Element } from "./xml.js";

/** In the terms of its id. None if the file gives it none. */
function initialValueOf(quantity: Quantity, { names, forms }: Context): Formula | undefined {
  if (quantity.initialAssignment) return names.mathOf(quantity.initialAssignment);
  if (quantity.value === undefined) return undefined;
  const value = numeral(quantity.value);
  const isZero = quantity.value === 0;
  if (isZero || !isSpecies(quantity) || quantity.isAmount === quantity.isValueAmount) return value;
  return (quantity.isAmount ? product : quotient)(value, forms.sizeOf(quantity));
}

/** The rate of what holds a quantity that has a rate rule. */
function derivativeOf(quantity: Quantity, rule: Element, { names, forms }: Context): Formula {
  const rate = forms.heldForm(quantity, names.mathOf(rule));
  const growth = forms.amountNameOf(quantity) && (quantity as Species).compartment.rateRule;
  return growth ? sum(rate, product(atom(names.nameOf(quantity)), names.mathOf(growth))) : rate;
}

/** Adds the definition of its id and the parameter for its start. Gives its initial amount. */
function addAround(amount: string, species: Species, initial: Formula, context: Context): Formula {
  const { names, forms, sections } = context;
  const { element, initialAssignment } = species;
  const name = names.nameOf(species);
  const start = names.claim(`${name}_0`);
  sections.putParameter(start, initial, initialAssignment ?? element);
  sections.put("definitions", name, quotient(atom(amount), forms.sizeOf(species)), element);
  sections.species.set(name, { compartment: forms.sizeOf(species).text, initial: start });
  sections.internal.push(amount);
  return forms.heldForm(species, atom(start));
}

function addValue(quantity: Quantity, initial: Formula, context: Context): void {
  const { forms, sections } = context;
  const { element, rateRule, initialAssignment } = quantity;
  const origin = initialAssignment ?? element;
  const holder = forms.holderOf(quantity);
  const amount = forms.amountNameOf(quantity);
  const held = amount ? addAround(amount, quantity as Species, initial, context) : initial;
  if (rateRule)
    sections.put("derivatives", holder, derivativeOf(quantity, rateRule, context), rateRule);
  if (rateRule || (isSpecies(quantity) && quantity.flows.length > 0))
    sections.put("states", holder, held, origin);
  else sections.putParameter(holder, held, origin);
}

/** Adds all that have a value. Gives those that have none. */
export function addValues(context: Context): Quantity[] {
  const { quantities, names, sections } = context;
  const lacking: Quantity[] = [];
  for (const quantity of quantities.byId.values()) {
    const { kind, assignmentRule } = quantity;
    if (kind === "reaction") continue;
    const name = names.nameOf(quantity);
    if (isSpecies(quantity)) {
      const compartment = names.nameOf(quantity.compartment);
      sections.species.set(name, { compartment, ...(quantity.isAmount && { isAmount: true }) });
    }
    const initial = initialValueOf(quantity, context);
    if (assignmentRule)
      sections.put("definitions", name, names.mathOf(assignmentRule), assignmentRule);
    else addValue(quantity, initial ?? numeral(1), context);
    if (!assignmentRule && !initial) lacking.push(quantity);
  }
  return lacking;
}

/**
 * Once all math has been read. Other simulators take 1 for a size or a stoichiometry, and models
 * rely on that. No other value is guessed.
 */
export function settleLacking(quantity: Quantity, context: Context): void {
  const { names, forms, sections, remarks } = context;
  const { kind, element } = quantity;
  const name = names.nameOf(quantity);
  const matters = names.read.has(quantity) || forms.varies(quantity);
  if (kind === "compartment" || kind === "stoichiometry") {
    const isPoint = numberIn(element, "spatialDimensions") === 0;
    if (matters && !isPoint)
      remarks.warn(element, `${tagOf(element)} has no value. It is taken as 1.`);
  } else if (matters) {
    const section = sections.parameters.has(name) ? "parameters" : "states";
    throw faultIn(
      element,
      `has no value. Give it one, here or in the "${section}" of a JSON model that names this file ` +
        'as its "mechanism".',
    );
  } else {
    sections.parameters.delete(name);
    sections.species.delete(name);
    remarks.note(element, `${tagOf(element)} has no value and is not used, so it was left out.`);
  }
}
