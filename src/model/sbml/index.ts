// The entry "blendode/sbml": models in the Systems Biology Markup Language, Levels 2 and 3.
import { InputError, show } from "../errors.js";
import { checkAdditions, type Additions, type MechanismModel } from "../mechanism/additions.js";
import { FileFinder, type MechanismFiles } from "../mechanism/files.js";
import type { MechanismResult } from "../mechanism/read.js";
import { Remarks } from "../mechanism/remarks.js";
import { applyAdditions, eventsOf, variedBy } from "./additions.js";
import { assemble } from "./assembly.js";
import type { Context } from "./context.js";
import { documentOf, type Document } from "./document.js";
import { listIn, mathIn } from "./elements.js";
import { addEvents } from "./events.js";
import { Forms } from "./forms.js";
import { atom } from "./formula.js";
import { Functions, supplementFor } from "./functions.js";
import { addLabels, addOutputs } from "./labels.js";
import { Names } from "./names.js";
import { Quantities } from "./quantities.js";
import { addRates, addReactions } from "./reactions.js";
import { Sections } from "./sections.js";
import { addValues, settleLacking } from "./values.js";
import { readXml } from "./xml.js";

export type { MechanismModel };
export type SbmlFiles = MechanismFiles;
export type SbmlResult = MechanismResult;

function open({ paths }: Additions, files: SbmlFiles): Document {
  if (paths.length > 1)
    throw new InputError("mechanism", "may name only one file if that is SBML.");
  const source = new FileFinder(files).open(paths[0]);
  if (!source) throw new InputError("mechanism", `the file ${show(paths[0])} was not found.`);
  return documentOf(readXml(source));
}

function translated(document: Document, additions: Additions): Context {
  const { model } = document;
  const remarks = new Remarks();
  const sections = new Sections();
  const quantities = new Quantities(document);
  const functions = new Functions(listIn(model, "listOfFunctionDefinitions"));
  const names = new Names(quantities, functions, remarks);
  const forms = new Forms(quantities, names, variedBy(additions));
  const context = { ...document, quantities, names, forms, sections, remarks };

  const lacking = addValues(context);
  addReactions(context);
  addEvents(context, eventsOf(additions).length > 0);
  for (const { signature, body, element } of functions.entries(names.globals))
    sections.put("functions", signature, atom(body), element);
  addRates(context);
  for (const [signature, body] of supplementFor(sections.texts()))
    sections.functions.set(signature, body);

  const { parameters, states, definitions } = additions;
  const supplied = new Set([parameters, states, definitions].flatMap(Object.keys));
  for (const quantity of lacking)
    if (!supplied.has(names.nameOf(quantity))) settleLacking(quantity, context);
  for (const constraint of listIn(model, "listOfConstraints").filter(mathIn))
    remarks.omit(constraint, "a <constraint> changes no value, and is not checked.");
  addLabels(context);
  addOutputs(context);
  return context;
}

/**
 * Reads an SBML file. `model` is its path among `files`, or a model that names it as its
 * `mechanism` and adds to it. Throws an `InputError` with the file and line of any fault, and of
 * anything that is not supported.
 */
export function readSbml(model: string | MechanismModel, files: SbmlFiles): SbmlResult {
  const additions = checkAdditions(model);
  const context = translated(open(additions, files), additions);
  applyAdditions(additions, context);
  const { warnings, omissions, notes } = context.remarks;
  return {
    spec: assemble(context, additions),
    warnings: [...warnings, ...omissions],
    notes: [...notes],
  };
}
