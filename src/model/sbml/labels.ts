// What a run reports of a file's model, and what it calls those.
import type { Context } from "./context.js";
import { textIn } from "./elements.js";
import { Units } from "./units.js";
import type { Element } from "./xml.js";

export function addLabels(context: Context): void {
  const { quantities, names, sections } = context;
  const units = new Units(context);
  function label(name: string, element: Element, unit: string | undefined): void {
    const description = textIn(element, "name");
    if (description && description !== name) sections.descriptions.set(name, description);
    if (unit && unit !== "1") sections.units.set(name, unit);
  }
  if (units.ofTime) sections.units.set("t", units.ofTime);
  for (const quantity of quantities.byId.values()) {
    const name = names.nameOf(quantity);
    const start = sections.species.get(name)?.initial;
    if (sections.has(name)) label(name, quantity.element, units.of(quantity));
    if (start) label(start, quantity.element, units.of(quantity));
    for (const local of names.localsOf(quantity))
      label(local.name, local.element, units.in(local.element));
  }
}

/** All that varies, with the species first. If nothing does, all that has a value. */
export function addOutputs({ quantities, names, forms, sections }: Context): void {
  const kinds = ["species", "compartment", "parameter", "stoichiometry"] as const;
  const all = kinds
    .flatMap((kind) => quantities.ofKind(kind))
    .filter((quantity) => sections.has(names.nameOf(quantity)));
  const varying = all.filter((quantity) => forms.varies(quantity));
  for (const quantity of varying.length > 0 ? varying : all)
    sections.outputs.push(names.nameOf(quantity));
}
