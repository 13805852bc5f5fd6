// What each directive does.
import { InputError, show, suggestion } from "../errors.js";
import {
  LONE_EQUALS,
  directivesOf,
  itemsOf,
  missingSemicolon,
  sidesOf,
  splitArgument,
  type Directive,
} from "./directives.js";
import { readEquation, type Equation } from "./equation.js";
import { MechanismError, part, type Excerpt, type Warn } from "./excerpt.js";
import type { FileFinder } from "./files.js";
import { GROUPS, SpeciesTable } from "./species.js";

export interface InlineBlock extends Excerpt {
  /** In capitals, such as F90_INIT. */
  readonly type: string;
}

/** An item of #INITVALUES. */
export interface InitialValue {
  readonly name: Excerpt;
  readonly value: Excerpt;
}

/** A mechanism as its files state it. Expressions and code are still text. */
export interface Mechanism {
  readonly species: SpeciesTable;
  readonly equations: readonly Equation[];
  readonly initialValues: readonly InitialValue[];
  readonly inline: readonly InlineBlock[];
  readonly fortranFiles: readonly Excerpt[];
  /** What #LANGUAGE names, in capitals. */
  readonly language: string | undefined;
}

const FORTRAN_FILE = /\.f(90|95|03|08)$/i;
const ATOMS_FILE = /(^|[/\\])atoms(\.kpp)?$/i;

const SECTIONS = [
  "DEFVAR",
  "DEFRAD",
  "DEFFIX",
  "SETVAR",
  "SETRAD",
  "SETFIX",
  "EQUATIONS",
  "INITVALUES",
];
const COMMANDS = ["INCLUDE", "MODEL", "LANGUAGE", "INLINE", "ENDINLINE"];

/** They concern the code that KPP generates, its checks and its output. */
const WITHOUT_EFFECT =
  `ATOMS AUTOREDUCE CHECK CHECKALL DECLARE DOUBLE DRIVER DUMMYINDEX EQNTAGS FLUX FUNCTION
  GRAPH HESSIAN INITIALIZE INTEGRATOR INTFILE JACOBIAN LOOKAT LOOKATALL MEX MINVERSION
  MONITOR REORDER SPARSEDATA STOCHASTIC STOICHMAT STOICMAT TRANSPORT TRANSPORTALL
  UPPERCASEF90 USE USES WRITE_ATM WRITE_MAT WRITE_OPT WRITE_SPC XGRID YGRID ZGRID`.split(/\s+/);

const UNSUPPORTED = new Map([
  ["FAMILIES", "the production and loss of families are not among the results."],
  ["LUMP", "each species is solved for by itself."],
]);

const KNOWN = [...SECTIONS, ...COMMANDS, ...WITHOUT_EFFECT];

class Reader {
  readonly species = new SpeciesTable();
  readonly equations: Excerpt[] = [];
  readonly initialValues: InitialValue[] = [];
  readonly inline: InlineBlock[] = [];
  language: string | undefined;
  /** A section runs on through includes. */
  private section = "";
  private readonly openFiles: string[] = [];

  constructor(
    private readonly finder: FileFinder,
    private readonly warn: Warn,
  ) {}

  readFile(source: Excerpt): void {
    this.openFiles.push(source.file);
    for (const directive of directivesOf(source, this.warn)) this.#readDirective(directive);
    this.openFiles.pop();
  }

  #readDirective(directive: Directive): void {
    const { name } = directive;
    if (name === "" || name === "ENDINLINE") this.#readItems(directive);
    else if (COMMANDS.includes(name)) this.#readCommand(directive);
    else this.#startSection(directive);
  }

  #startSection(directive: Directive): void {
    const { name } = directive;
    if (!KNOWN.includes(name)) {
      const why = UNSUPPORTED.get(name) ?? `it is not known.${suggestion(name, KNOWN)}`;
      this.warn(directive, `#${name} was passed over: ${why}`);
    }
    this.section = name;
    this.#readItems(directive);
  }

  /** A command takes one word, and the section around it goes on. */
  #readCommand(directive: Directive): void {
    const { name } = directive;
    const [word, rest] = splitArgument(directive);
    if (word === "")
      throw new MechanismError(directive, `#${name} needs a name after it, on the same line.`);
    if (name === "INLINE") {
      this.inline.push({ ...rest, type: word.toUpperCase() });
      return;
    }
    if (name === "LANGUAGE") this.language = word.toUpperCase();
    else if (name === "MODEL") this.#include([`${word}.def`], directive);
    else this.#include([word, `${word}.kpp`], directive);
    this.#readItems(rest);
  }

  #include(names: readonly string[], directive: Directive): void {
    const source = this.finder.find(names, directive);
    if (!source) {
      if (ATOMS_FILE.test(names[0])) return;
      throw new MechanismError(
        directive,
        `the included file ${show(names[0])} was not found. Put it beside this one.`,
      );
    }
    const start = this.openFiles.indexOf(source.file);
    if (start !== -1) {
      const cycle = [...this.openFiles.slice(start), source.file].join(" -> ");
      throw new MechanismError(directive, `the includes form a cycle: ${cycle}.`);
    }
    this.readFile(source);
  }

  #readItems(body: Excerpt): void {
    const { section } = this;
    if (!SECTIONS.includes(section)) {
      this.#passOver(body);
      return;
    }
    for (const item of itemsOf(body)) {
      if (section === "EQUATIONS") {
        this.equations.push(item);
      } else if (section === "INITVALUES") {
        const [name, value] = sidesOf(item, "NO2 = 1.0e9;");
        this.initialValues.push({ name, value });
      } else if (section.startsWith("DEF")) {
        const [name] = sidesOf(item, "NO2 = IGNORE;");
        this.species.declare(name, section === "DEFFIX");
      } else {
        this.#reclassify(item, section === "SETFIX");
      }
    }
  }

  /**
   * No section that is passed over has an equals sign. One that does holds species, equations or
   * values that would be lost.
   */
  #passOver(body: Excerpt): void {
    const at = body.text.search(this.section === "" ? /\S/ : LONE_EQUALS);
    if (at === -1) return;
    const stray = part(body, body.text.lastIndexOf("\n", at) + 1);
    const misspelt =
      this.section === "" || WITHOUT_EFFECT.includes(this.section)
        ? ""
        : ` It follows #${this.section}.${suggestion(this.section, SECTIONS)}`;
    const [firstLine] = stray.text.split("\n");
    throw new MechanismError(
      stray,
      `${show(firstLine)} is outside #DEFVAR, #DEFFIX, #EQUATIONS and #INITVALUES. ` +
        `Comments go in { } or after //.${misspelt}`,
    );
  }

  #reclassify(item: Excerpt, fixed: boolean): void {
    const gap = /\s+/.exec(item.text);
    if (gap) throw missingSemicolon(item, gap.index + gap[0].length);
    const group = GROUPS.get(item.text.toLowerCase());
    const chosen = group ? this.species.all.filter(group) : [this.species.require(item.text, item)];
    for (const species of chosen) species.fixed = fixed;
  }
}

/** Reads the files at `paths`, and those that they include, as one. */
export function readMechanism(paths: readonly string[], finder: FileFinder, warn: Warn): Mechanism {
  const reader = new Reader(finder, warn);
  const fortranFiles: Excerpt[] = [];
  for (const path of paths) {
    const source = finder.open(path);
    if (!source) throw new InputError("mechanism", `the file ${show(path)} was not found.`);
    if (FORTRAN_FILE.test(path)) fortranFiles.push(source);
    else reader.readFile(source);
  }
  const { species, initialValues, inline, language } = reader;
  const equations = reader.equations.map((item) => readEquation(item, species, warn));
  if (equations.length === 0)
    throw new MechanismError(
      { file: paths[0], line: 1 },
      "the mechanism has no #EQUATIONS. Start from the file that includes them.",
    );
  return { species, equations, initialValues, inline, fortranFiles, language };
}
