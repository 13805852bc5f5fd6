// What a JSON model that names an SBML file adds to it, or replaces in it.
import { checkList } from "../check.js";
import { InputError, show, suggestion } from "../errors.js";
import { signatureOf } from "../expressions/functions.js";
import { changedBy, type Additions } from "../mechanism/additions.js";
import type { EventSpec, Expression, Reaction } from "../spec.js";
import { checkEvent } from "../system/check-events.js";
import type { Context } from "./context.js";
import { faultIn } from "./elements.js";
import { Binding, expressionOf } from "./formula.js";
import type { Sections } from "./sections.js";

export function eventsOf({ others }: Additions): EventSpec[] {
  return checkList(others.events ?? [], "events", checkEvent);
}

/** The names that it makes vary in time. */
export function variedBy(additions: Additions): Set<string> {
  const assigned = eventsOf(additions).flatMap(({ set = {} }) => Object.keys(set));
  return new Set([...assigned, ...changedBy(additions), ...Object.keys(additions.definitions)]);
}

function without<T>(table: Readonly<Record<string, T>>, name: string): Record<string, T> {
  return Object.fromEntries(Object.entries(table).filter(([key]) => key !== name));
}

/** Takes away what gave a name its value. */
function release(name: string, sections: Sections): void {
  const { reactions, species } = sections;
  for (const section of [
    "parameters",
    "follows",
    "states",
    "definitions",
    "derivatives",
  ] as const) {
    sections[section].delete(name);
    sections.origins.delete(`${section}.${name}`);
  }
  for (const [i, reaction] of reactions.entries()) {
    if (!Object.hasOwn(reaction.change, name)) continue;
    const scale = reaction.scale && without(reaction.scale, name);
    reactions[i] = { ...reaction, change: without(reaction.change, name), scale };
  }
  const own = species.get(name);
  if (own) species.set(name, { ...own, initial: undefined });
}

function setParameter(name: string, value: Expression, sections: Sections): void {
  release(name, sections);
  sections.parameters.set(name, typeof value === "number" ? value : 0);
  if (typeof value !== "number") sections.follows.set(name, value);
}

/** A parameter of the file's becomes a state, if that is what it takes to change it. */
function makeState(name: string, sections: Sections): void {
  const initial = sections.follows.get(name) ?? sections.parameters.get(name);
  if (initial === undefined) return;
  release(name, sections);
  sections.states.set(name, initial);
}

function setInitialValue(name: string, value: Expression, sections: Sections): void {
  const start = sections.species.get(name)?.initial;
  if (start) return setParameter(start, value, sections);
  if (!sections.states.has(name)) release(name, sections);
  sections.origins.delete(`states.${name}`);
  sections.states.set(name, value);
}

/** Refuses the entries that were probably meant for one of the file's, and would miss it. */
function checkNewStates(additions: Additions, sections: Sections): void {
  const varied = variedBy(additions);
  for (const name of Object.keys(additions.states)) {
    if (sections.has(name) || varied.has(name)) continue;
    throw new InputError(
      `states.${name}`,
      `${show(name)} is not in the file, and nothing here changes it.` +
        suggestion(name, sections.species.keys()),
    );
  }
}

/** The file's rateOf would go on giving the rate that the file has. */
function checkRates(additions: Additions, { names, forms, sections }: Context): void {
  const held = Object.keys(additions.parameters).filter((name) => !sections.parameters.has(name));
  const changed = new Set([
    ...held,
    ...Object.keys(additions.definitions),
    ...changedBy(additions),
  ]);
  for (const [quantity, { element }] of names.rates) {
    const name = names.nameOf(quantity);
    if (changed.has(name) || changed.has(forms.holderOf(quantity)))
      throw faultIn(element, `asks for the rate of ${name}, so the JSON model cannot change that.`);
  }
}

/** An event speaks of a species as the file's math does. */
function inHeldForms(event: EventSpec, { quantities, forms }: Context): EventSpec {
  const entries = Object.entries(event.set ?? {}).map(([name, value = name]) => {
    const quantity = quantities.byId.get(name);
    if (!quantity || !forms.amountNameOf(quantity)) return [name, value];
    const held = forms.heldForm(quantity, { text: String(value), binding: Binding.Choice });
    return [forms.holderOf(quantity), expressionOf(held)];
  });
  return { ...event, set: Object.fromEntries(entries) };
}

function addFunctions({ functions }: Additions, sections: Sections): void {
  const nameOf = (signature: string): string | undefined => signatureOf(signature)?.name;
  const replaced = new Set(Object.keys(functions).map(nameOf));
  for (const signature of sections.functions.keys()) {
    if (!replaced.has(nameOf(signature))) continue;
    sections.functions.delete(signature);
    sections.origins.delete(`functions.${signature}`);
  }
  for (const [signature, body] of Object.entries(functions))
    sections.functions.set(signature, body);
}

export function applyAdditions(additions: Additions, context: Context): void {
  const { sections } = context;
  checkNewStates(additions, sections);
  checkRates(additions, context);
  for (const [name, value] of Object.entries(additions.parameters))
    setParameter(name, value, sections);
  for (const [name, value] of Object.entries(additions.definitions)) {
    release(name, sections);
    sections.definitions.set(name, value);
  }
  for (const [name, value] of Object.entries(additions.states)) {
    if (!sections.has(name)) sections.outputs.push(name);
    setInitialValue(name, value, sections);
  }
  for (const name of changedBy(additions)) makeState(name, sections);
  for (const [name, value] of Object.entries(additions.derivatives)) {
    const own = sections.derivatives.get(name);
    sections.origins.delete(`derivatives.${name}`);
    sections.derivatives.set(name, own === undefined ? value : `(${own}) + (${value})`);
  }
  addFunctions(additions, sections);
  for (const reaction of additions.reactions)
    sections.reactions.push(reaction as unknown as Reaction);
  for (const event of eventsOf(additions)) sections.events.push(inHeldForms(event, context));
}
