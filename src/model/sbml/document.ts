// Checks that a file is SBML that can be solved, and keeps the parts that bear on the result.
import { suggestion } from "../errors.js";
import { childOf, faultIn, flagIn, numberIn, textIn } from "./elements.js";
import { namespacesIn, type Element } from "./xml.js";

const PACKAGE = /\/sbml\/level3\/version\d+\/(\w+)\/version\d+$/;
/** This one only brings Version 2's MathML to Version 1. */
const EXTENDED_MATH = "l3v2extendedmath";
/** Its files say that they can do without it, but their reactions have no rates. */
const FLUX_BALANCE = "fbc";

/** What each element may hold. The lists are left out where they hold what they are named for. */
const CONTENTS = new Map(
  Object.entries({
    sbml: "model",
    model:
      "listOfFunctionDefinitions listOfUnitDefinitions listOfCompartmentTypes listOfSpeciesTypes " +
      "listOfCompartments listOfSpecies listOfParameters listOfInitialAssignments listOfRules " +
      "listOfConstraints listOfReactions listOfEvents",
    unitDefinition: "listOfUnits",
    functionDefinition: "math",
    initialAssignment: "math",
    listOfSpecies: "species",
    listOfRules: "assignmentRule rateRule",
    assignmentRule: "math",
    rateRule: "math",
    constraint: "math",
    reaction: "listOfReactants listOfProducts listOfModifiers kineticLaw",
    listOfReactants: "speciesReference",
    listOfProducts: "speciesReference",
    listOfModifiers: "modifierSpeciesReference",
    speciesReference: "stoichiometryMath",
    stoichiometryMath: "math",
    kineticLaw: "math listOfParameters listOfLocalParameters",
    event: "trigger delay priority listOfEventAssignments",
    trigger: "math",
    delay: "math",
    priority: "math",
    eventAssignment: "math",
  }).map(([name, contents]) => [name, contents.split(" ")]),
);
const COMMENTARY = ["notes", "annotation", "message"];

function contentsOf(name: string): readonly string[] {
  const [, first, rest] = /^listOf(.)(.*)s$/.exec(name) ?? [];
  return CONTENTS.get(name) ?? (first ? [first.toLowerCase() + rest] : []);
}

function checkSupported(element: Element): void {
  if (element.name === "algebraicRule")
    throw faultIn(
      element,
      "is not supported. If it can be solved for its variable, make it an <assignmentRule>.",
    );
  if (element.name === "reaction" && flagIn(element, "fast", false))
    throw faultIn(
      element,
      'has fast="true", which is not supported. Give it large rate constants instead.',
    );
}

/** Without commentary, and without the parts of packages that the file can do without. */
function coreOf(element: Element): Element {
  const allowed = contentsOf(element.name);
  const children = element.children.flatMap((child) => {
    const { name, namespace } = child;
    // Tools say in a function's annotation what its body only stands in for.
    if (name === "annotation" && element.name === "functionDefinition") return child;
    if (COMMENTARY.includes(name) || PACKAGE.test(namespace)) return [];
    checkSupported(child);
    if (!allowed.includes(name))
      throw faultIn(child, `cannot stand in <${element.name}>.${suggestion(name, allowed)}`);
    return name === "math" ? child : coreOf(child);
  });
  return { ...element, children };
}

function checkPackages(root: Element): void {
  for (const [prefix, namespace] of namespacesIn(root.attributes)) {
    const name = PACKAGE.exec(namespace)?.[1] ?? prefix;
    const isNeeded = name === FLUX_BALANCE || flagIn(root, `${prefix}:required`, false);
    if (!isNeeded || name === EXTENDED_MATH) continue;
    const advice = name === "comp" ? " Flatten the model first, as libSBML and Antimony can." : "";
    throw faultIn(root, `needs the package ${name}, which is not supported.${advice}`);
  }
}

export interface Document {
  readonly level: number;
  readonly model: Element;
}

export function documentOf(root: Element): Document {
  if (root.name !== "sbml")
    throw faultIn(root, "is not the root of an SBML file, which is <sbml>.");
  const level = numberIn(root, "level");
  if (level !== 2 && level !== 3)
    throw faultIn(
      root,
      `has level ${textIn(root, "level") ?? "none"}, but only Levels 2 and 3 are read. ` +
        "libSBML can convert it.",
    );
  checkPackages(root);
  const model = childOf(coreOf(root), "model");
  if (!model) throw faultIn(root, "has no <model>.");
  return { level, model };
}
