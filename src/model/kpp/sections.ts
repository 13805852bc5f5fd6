// What each directive does.
import { show, suggestion } from "../errors.js";
import { equationOf, type Equation } from "../mechanism/equation.js";
import { MechanismError, part, type Excerpt } from "../mechanism/excerpt.js";
import type { FileFinder } from "../mechanism/files.js";
import { LONE_EQUALS, missingSemicolon, sidesOf } from "../mechanism/items.js";
import type { InitialValue, Mechanism } from "../mechanism/mechanism.js";
import type { Remarks } from "../mechanism/remarks.js";
import { GROUPS, SpeciesTable } from "../mechanism/species.js";
import { directivesOf, itemsOf, splitArgument, type Directive } from "./directives.js";
import { inlineCode, type InlineBlock } from "./inline.js";

/** Variables that a mechanism may use without setting them. */
const DEFAULTS = {
  CFACTOR: "1",
  SUN_hour: "TIME/3600 - 24*floor(TIME/86400)",
  SUN: "SUN_hour >= 4.5 && SUN_hour <= 19.5 ? (1 + cos(PI*((2*SUN_hour - 24)/15)**2))/2 : 0",
};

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
    private readonly remarks: Remarks,
  ) {}

  readFile(source: Excerpt): void {
    this.openFiles.push(source.file);
    for (const directive of directivesOf(source, this.remarks)) this.#readDirective(directive);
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
    const passedOver = `#${name} was passed over:`;
    if (name === "FAMILIES")
      this.remarks.omit(directive, `${passedOver} ask for production(X) and loss(X) as outputs.`);
    else if (name === "LUMP")
      this.remarks.warn(directive, `${passedOver} each species is solved for by itself.`);
    else if (!KNOWN.includes(name))
      this.remarks.warn(directive, `${passedOver} it is not known.${suggestion(name, KNOWN)}`);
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
        `the included file ${show(names[0])} was not found. Put it beside this one, ` +
          "or in a folder called models, or set KPP_HOME.",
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
        // Older exports of the Master Chemical Mechanism have one.
        if (name.text === "") this.remarks.note(item, "a species with no name was left out.");
        else this.species.declare(name, section === "DEFFIX");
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

/** A tag as a name that a multiplier can have: `<12a>` is R12a. */
function nameOf(tag: string): string | undefined {
  return tag.trim().replace(/\W/g, "_").replace(/^\d/, "R$&") || undefined;
}

/** `<tag> reactants = products : coefficient` */
function readEquation(item: Excerpt, table: SpeciesTable, remarks: Remarks): Equation {
  const [tagged = "", tag = ""] = /^<([^<>\n]*)>/.exec(item.text) ?? [];
  const [left, right] = sidesOf(part(item, tagged.length), "A + B = C : 1.0e-12;");
  const colon = right.text.indexOf(":");
  if (colon === -1 || colon === right.text.length - 1)
    throw new MechanismError(item, "this equation has no rate coefficient. Put one after a colon.");
  const equation = equationOf(
    [left, part(right, 0, colon)],
    part(right, colon + 1),
    table,
    remarks,
  );
  return { ...equation, name: nameOf(tag) };
}

/** Reads some files, and those that they include, as one. */
export function readSections(
  sources: readonly Excerpt[],
  finder: FileFinder,
  remarks: Remarks,
): Mechanism {
  const reader = new Reader(finder, remarks);
  for (const source of sources) reader.readFile(source);
  const { species, initialValues, inline, language } = reader;
  const equations = reader.equations.map((item) => readEquation(item, species, remarks));
  if (equations.length === 0)
    throw new MechanismError(
      sources[0],
      "the mechanism has no #EQUATIONS. Start from the file that includes them.",
    );
  const code = inlineCode(inline, language, finder, remarks);
  return { species, equations, initialValues, defaults: DEFAULTS, ...code };
}
