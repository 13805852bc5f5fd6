// What each statement of a FACSIMILE file does.
import { listFirst, show } from "../errors.js";
import type { Assignment } from "../mechanism/code/syntax.js";
import { equationOf, type Equation } from "../mechanism/equation.js";
import { MechanismError, cutAt, part, type Excerpt } from "../mechanism/excerpt.js";
import { missingSemicolon, sidesOf } from "../mechanism/items.js";
import type { Mechanism } from "../mechanism/mechanism.js";
import type { Remarks } from "../mechanism/remarks.js";
import { SpeciesTable } from "../mechanism/species.js";
import { statementsOf } from "./statements.js";

const REACTION_FORM = "% 1.0D-12 : A + B = C ;";
const TARGET = /^([a-z_]\w*)(?:\s*<\s*0*(\d+)\s*>)?$/i;
/** The routines of FACSIMILE's that run once. */
const RUNS_AT_START = /^compile\s+(?:instant|initial)\b/i;
const SPECIES_SHOWN = 10;

/** In Fortran's spelling: `@` is a power, and `J<4>` an element. */
function inFortran(expression: Excerpt): Excerpt {
  const text = expression.text.replaceAll("@", "**").replace(/<\s*0*(\d+)\s*>/g, "($1)");
  return { ...expression, text };
}

/** The words after a keyword. */
function wordsOf(statement: Excerpt): Excerpt[] {
  const runsOn = statement.text.search(/[%=]/);
  if (runsOn !== -1) throw missingSemicolon(statement, runsOn);
  const gaps = Array.from(statement.text.matchAll(/[\s,]/g), ({ index }) => index);
  return cutAt(statement, gaps)
    .filter(({ text }) => text !== "")
    .slice(1);
}

class Reader {
  readonly variables: Excerpt[] = [];
  readonly reactions: Excerpt[] = [];
  readonly assignments: { statement: Assignment; atStart: boolean }[] = [];
  private atStart = false;

  read(statement: Excerpt): void {
    const { text } = statement;
    if (text.startsWith("%")) {
      this.reactions.push(statement);
    } else if (/^variable\b/i.test(text)) {
      for (const name of wordsOf(statement)) this.variables.push(name);
    } else if (/^parameter\b/i.test(text)) {
      this.#readParameters(wordsOf(statement));
    } else if (/^compile\b/i.test(text)) {
      wordsOf(statement);
      this.atStart = RUNS_AT_START.test(text);
    } else {
      this.#readAssignment(statement);
    }
  }

  /** Names, each perhaps with a number after it. */
  #readParameters(words: readonly Excerpt[]): void {
    for (const [i, value] of words.entries())
      if (i > 0 && /^[-+.\d]/.test(value.text)) this.#assign(words[i - 1], value, true);
  }

  #readAssignment(statement: Excerpt): void {
    const percent = statement.text.indexOf("%");
    if (percent !== -1 && statement.text.slice(0, percent).includes("="))
      throw missingSemicolon(statement, percent);
    if (!statement.text.includes("=")) throw this.#unknown(statement);
    const [target, value] = sidesOf(statement, "K1 = 2.0D-12 ;");
    // An export with no peroxy radical has nothing for their sum.
    const isEmptySum = value.text === "" && /^ro2$/i.test(target.text);
    this.#assign(target, isEmptySum ? { ...value, text: "0" } : value, this.atStart);
  }

  #assign(target: Excerpt, value: Excerpt, atStart: boolean): void {
    const [, name, index] = TARGET.exec(target.text) ?? [];
    if (name === undefined) throw this.#unknown(target);
    const text = `${target.text} = ${value.text}`;
    const statement: Assignment = {
      ...target,
      text,
      kind: "assignment",
      name,
      index,
      value: inFortran(value),
    };
    this.assignments.push({ statement, atStart });
  }

  #unknown(statement: Excerpt): MechanismError {
    return new MechanismError(
      statement,
      `${show(statement.text.split("\n", 1)[0])} is not an assignment, a reaction such as ` +
        `"${REACTION_FORM}", or a list after VARIABLE or PARAMETER. Comments start with *.`,
    );
  }
}

/** With a second coefficient, as in `% KF % KB : A = B`, it also runs backward. */
function readReaction(statement: Excerpt, species: SpeciesTable, remarks: Remarks): Equation[] {
  const { text } = statement;
  const colon = text.indexOf(":");
  const runsOn = text.indexOf("%", colon);
  if (colon === -1)
    throw new MechanismError(statement, `this reaction has no colon. Write it as ${REACTION_FORM}`);
  if (runsOn !== -1) throw missingSemicolon(statement, runsOn);
  const head = part(statement, 1, colon);
  const [forward, backward, ...more] = cutAt(
    head,
    Array.from(head.text.matchAll(/%/g), ({ index }) => index),
  );
  if (more.length > 0 || forward.text === "")
    throw new MechanismError(
      statement,
      "a reaction has one rate coefficient, or two if it is reversible.",
    );
  const [left, right] = sidesOf(part(statement, colon + 1), REACTION_FORM);
  const equations = [equationOf([left, right], inFortran(forward), species, remarks)];
  if (backward) equations.push(equationOf([right, left], inFortran(backward), species, remarks));
  return equations;
}

export function readProgram(sources: readonly Excerpt[], remarks: Remarks): Mechanism {
  const reader = new Reader();
  for (const statement of sources.flatMap(statementsOf)) reader.read(statement);
  const { variables, reactions, assignments } = reader;
  const species = new SpeciesTable(true);
  // Some files list a sum such as RO2 among the species.
  const computed = new Set(
    assignments.flatMap(({ statement, atStart }) => (atStart ? [] : statement.name.toLowerCase())),
  );
  for (const name of variables)
    if (!species.find(name.text) && !computed.has(name.text.toLowerCase()))
      species.declare(name, false);
  const equations = reactions.flatMap((statement) => readReaction(statement, species, remarks));
  if (equations.length === 0)
    throw new MechanismError(
      sources[0],
      `the mechanism has no reaction. Write one as ${REACTION_FORM}`,
    );

  const listed = new Set(variables.map(({ text }) => text.toLowerCase()));
  const unlisted = species.all.filter(({ name }) => !listed.has(name.toLowerCase()));
  if (listed.size > 0 && unlisted.length > 0) {
    const names = listFirst(
      unlisted.map(({ name }) => name),
      SPECIES_SHOWN,
    );
    remarks.note(unlisted[0].place, `species that VARIABLE does not list were added: ${names}.`);
  }
  const codeOf = (atStart: boolean): Assignment[] =>
    assignments
      .filter((each) => each.atStart === atStart)
      .map(({ statement }) =>
        species.find(statement.name) && statement.index === undefined
          ? { ...statement, name: "C", index: `ind_${statement.name}` }
          : statement,
      );
  return {
    species,
    equations,
    initialValues: [],
    defaults: {},
    atStart: codeOf(true),
    withRates: codeOf(false),
    routines: [],
  };
}
