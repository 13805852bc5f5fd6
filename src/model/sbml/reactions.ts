// A file's reactions, and the rates of change that its math asks for.
import { factorOf } from "../factors.js";
import { formatEquation } from "../reactions.js";
import type { Context } from "./context.js";
import { childOf, faultIn, idIn, mathIn, numberIn, tagOf, textIn } from "./elements.js";
import {
  atom,
  difference,
  expressionOf,
  numeral,
  product,
  quotient,
  signed,
  sum,
  type Formula,
} from "./formula.js";
import {
  isSpecies,
  lawOf,
  referencesOf,
  type Flow,
  type Quantity,
  type Species,
} from "./quantities.js";
import type { Element } from "./xml.js";

/** How a reaction changes a species' amount: by `count` times `scale` times its rate. */
interface Change {
  readonly count: number;
  readonly scale: Formula;
}

function stoichiometryOf({ reference }: Flow, context: Context): Formula {
  const { quantities, names, remarks, level } = context;
  const named = quantities.ofReferences.get(reference);
  if (named) return names.valueOf(named, reference);
  const math = childOf(reference, "stoichiometryMath");
  if (math && mathIn(math)) return names.mathOf(math);
  const value = numberIn(reference, "stoichiometry");
  if (value === undefined && level === 3)
    remarks.warn(reference, `${tagOf(reference)} has no stoichiometry. It is taken as 1.`);
  return numeral(value ?? 1);
}

function conversionOf({ element }: Species, { model, quantities, names }: Context): Formula {
  const owner = [element, model].find((each) => textIn(each, "conversionFactor"));
  if (!owner) return numeral(1);
  return names.valueOf(quantities.namedIn(owner, "conversionFactor", "parameter"), owner);
}

/** `flows` are those of one reaction, which may name a species more than once. */
function changeOf(species: Species, flows: readonly Flow[], context: Context): Change {
  const conversion = conversionOf(species, context);
  const counts = flows.map((flow) => stoichiometryOf(flow, context));
  const count = flows.reduce((total, { sign }, i) => total + sign * Number(counts[i].text), 0);
  if (Number.isFinite(count)) return { count, scale: conversion };
  const [{ sign }] = flows;
  const terms = counts.map((each, i) => (flows[i].sign === sign ? each : signed("-", each)));
  return { count: sign, scale: product(sum(...terms), conversion) };
}

function changesOf(reaction: Quantity, context: Context): Map<Species, Change> {
  const named = referencesOf(reaction).map(
    ({ reference }) => context.quantities.namedIn(reference, "species", "species") as Species,
  );
  const changes = new Map<Species, Change>();
  for (const species of new Set(named)) {
    const flows = species.flows.filter((flow) => flow.reaction === reaction);
    if (flows.length > 0) changes.set(species, changeOf(species, flows, context));
  }
  return changes;
}

function equationOf(reaction: Quantity): string {
  const flows = referencesOf(reaction);
  const side = (wanted: number): [string, number][] =>
    flows
      .filter(({ sign }) => sign === wanted)
      .map(({ reference }) => [
        idIn(reference, "species"),
        numberIn(reference, "stoichiometry") ?? 1,
      ]);
  return formatEquation(side(-1), side(1));
}

function lawFormulaOf(reaction: Quantity, { names, sections, remarks }: Context): Formula {
  const { element } = reaction;
  for (const { name, element: local } of names.localsOf(reaction)) {
    const value = numberIn(local, "value");
    if (value === undefined) throw faultIn(local, "has no value.");
    if (Number.isFinite(value)) sections.parameters.set(name, value);
    else sections.put("definitions", name, numeral(value), local);
  }
  const law = lawOf(reaction);
  if (law && mathIn(law)) return names.mathOf(law, names.scopeOf(reaction));
  remarks.warn(element, `${tagOf(element)} has no kinetic law, so it changes nothing.`);
  return numeral(0);
}

export function addReactions(context: Context): void {
  const { quantities, names, forms, sections } = context;
  for (const reaction of quantities.ofKind("reaction")) {
    const rate = expressionOf(lawFormulaOf(reaction, context));
    const changes = [...changesOf(reaction, context)].map(([species, { count, scale }]) => ({
      state: forms.holderOf(species),
      count,
      scale: expressionOf(forms.heldAmount(species, scale)),
    }));
    const scales = changes.filter(({ scale }) => scale !== 1);
    sections.origins.set(`reactions[${sections.reactions.length}]`, reaction.element);
    sections.reactions.push({
      name: names.nameOf(reaction),
      equation: equationOf(reaction),
      rate,
      change: Object.fromEntries(changes.map(({ state, count }) => [state, count])),
      ...(scales.length > 0 && {
        scale: Object.fromEntries(scales.map(({ state, scale }) => [state, scale])),
      }),
    });
  }
}

/** `reader` is the element that asks for it. */
function rateOfChange(quantity: Quantity, reader: Element, context: Context): Formula {
  const { names, forms } = context;
  const { id, kind, rateRule, assignmentRule } = quantity;
  if (assignmentRule || kind === "reaction")
    throw faultIn(
      reader,
      `asks for the rate of ${id}, which SBML forbids, as a formula gives that.`,
    );
  if (rateRule) return names.mathOf(rateRule);
  if (!isSpecies(quantity)) return numeral(0);
  const terms = [...new Set(quantity.flows.map(({ reaction }) => reaction))].map((reaction) => {
    const { count, scale } = changesOf(reaction, context).get(quantity) as Change;
    return product(numeral(count), scale, names.valueOf(reaction, reader));
  });
  const ofAmount = sum(...terms);
  if (quantity.isAmount) return ofAmount;
  const size = forms.sizeOf(quantity);
  if (!forms.varies(quantity.compartment)) return quotient(ofAmount, size);
  const dilution = product(
    names.valueOf(quantity, reader),
    names.rateOf(quantity.compartment, reader),
  );
  return quotient(difference(ofAmount, dilution), size);
}

/**
 * Once all other math has been read: defines the rates that it asks for, and the reactions that it
 * reads. Such a reaction gets its multiplier here, so that all its readers feel that.
 */
export function addRates(context: Context): void {
  const { quantities, names, sections } = context;
  // The map grows while it is walked.
  for (const [quantity, { name, element }] of names.rates) {
    sections.put("definitions", name, rateOfChange(quantity, element, context), element);
    sections.internal.push(name);
  }
  for (const [i, reaction] of quantities.ofKind("reaction").entries()) {
    if (!names.read.has(reaction)) continue;
    const name = names.nameOf(reaction);
    const factor = names.claim(factorOf(name));
    sections.parameters.set(factor, 1);
    sections.put(
      "definitions",
      name,
      atom(`${factor}*(${sections.reactions[i].rate})`),
      reaction.element,
    );
    sections.reactions[i] = { ...sections.reactions[i], rate: name };
  }
}
