// Writes small SBML files, with an element on each line.
import { readSbml } from "../../../src/model/sbml/index.js";

const SYMBOLS = "http://www.sbml.org/sbml/symbols";

/** A number, an id, MathML, or an operator with its arguments. */
export type Formula = number | string | readonly [string, ...Formula[]];

export const symbol = (name: string) => `<csymbol definitionURL="${SYMBOLS}/${name}">x</csymbol>`;
export const TIME = symbol("time");

export function markupOf(formula: Formula): string {
  if (typeof formula === "number") return `<cn>${formula}</cn>`;
  if (typeof formula === "string") return formula.startsWith("<") ? formula : `<ci>${formula}</ci>`;
  const [operator, ...args] = formula;
  const head = operator.startsWith("<") ? operator : `<${operator}/>`;
  return `<apply>${head}${args.map(markupOf).join("")}</apply>`;
}

export const math = (formula: Formula) =>
  `<math xmlns="http://www.w3.org/1998/Math/MathML">${markupOf(formula)}</math>`;

export function tag(name: string, attributes: object = {}, ...content: string[]): string {
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${value}"`);
  return `<${name}${written.join("")}>${content.join("")}</${name}>`;
}

export const compartment = (id: string, size: number, more = {}) =>
  tag("compartment", { id, size, constant: true, ...more });

export const parameter = (id: string, value: number, more = {}) =>
  tag("parameter", { id, value, constant: true, ...more });

export const variable = (id: string, value = 0) => parameter(id, value, { constant: false });

export const species = (id: string, more: object) =>
  tag("species", {
    id,
    compartment: "cell",
    hasOnlySubstanceUnits: false,
    boundaryCondition: false,
    constant: false,
    ...more,
  });

export const rule = (kind: "assignment" | "rate", id: string, formula: Formula) =>
  tag(`${kind}Rule`, { variable: id }, math(formula));

export const initially = (id: string, formula: Formula) =>
  tag("initialAssignment", { symbol: id }, math(formula));

interface ReactionParts {
  from?: object;
  to?: object;
  law: Formula;
  locals?: Record<string, number>;
}

export function reaction(id: string, { from, to, law, locals = {} }: ReactionParts): string {
  const side = (list: string, reference?: object) =>
    reference ? tag(list, {}, tag("speciesReference", { stoichiometry: 1, ...reference })) : "";
  const own = Object.entries(locals).map(([id, value]) => tag("localParameter", { id, value }));
  return tag(
    "reaction",
    { id, reversible: false },
    side("listOfReactants", from),
    side("listOfProducts", to),
    tag("kineticLaw", {}, math(law), tag("listOfLocalParameters", {}, ...own)),
  );
}

interface EventParts {
  when: Formula;
  set: Record<string, Formula>;
  delay?: Formula;
  priority?: Formula;
  trigger?: object;
  useValuesFromTriggerTime?: boolean;
}

export function event({ when, set, delay, priority, trigger, ...attributes }: EventParts): string {
  const assignments = Object.entries(set).map(([id, formula]) =>
    tag("eventAssignment", { variable: id }, math(formula)),
  );
  return tag(
    "event",
    { useValuesFromTriggerTime: true, ...attributes },
    tag("trigger", { initialValue: true, persistent: true, ...trigger }, math(when)),
    delay === undefined ? "" : tag("delay", {}, math(delay)),
    priority === undefined ? "" : tag("priority", {}, math(priority)),
    tag("listOfEventAssignments", {}, ...assignments),
  );
}

/** By the name of the list, as in `{ Parameters: […] }`. */
export type Lists = Record<string, string[]>;

export function sbml(lists: Lists, attributes: object = {}): string {
  const lines = Object.entries(lists).flatMap(([name, elements]) => [
    `<listOf${name}>`,
    ...elements,
    `</listOf${name}>`,
  ]);
  const root = {
    xmlns: "http://www.sbml.org/sbml/level3/version2/core",
    level: 3,
    version: 2,
  };
  const model = tag("model", { id: "sample", ...attributes }, ["", ...lines, ""].join("\n"));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${tag("sbml", root, `\n${model}\n`)}\n`;
}

export const read = (text: string, additions: object = {}) =>
  readSbml({ mechanism: "m.xml", ...additions }, { "m.xml": text });

/** In a cell of size 2, S = 3 exp(−k t) and P = 2 (3 − S). */
export const CONVERSION: Lists = {
  Compartments: [compartment("cell", 2, { units: "litre" })],
  Species: [
    species("S", { initialConcentration: 3, name: "substrate" }),
    species("P", { initialAmount: 0, name: "product &lt;b&gt;" }),
  ],
  Parameters: [parameter("k", 0.5, { name: "rate of conversion" })],
  Reactions: [
    reaction("convert", {
      from: { species: "S" },
      to: { species: "P", stoichiometry: 2 },
      law: ["times", "cell", "k", "S"],
    }),
  ],
};

export const CONVERSION_FILE = sbml(CONVERSION, { substanceUnits: "mole", timeUnits: "second" });
