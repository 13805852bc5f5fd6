// Gives each name in a mechanism its meaning, and collects the parameters and definitions that are
// in use.
import { InputError } from "../errors.js";
import { Graph } from "../expressions/graph.js";
import { LIMITS } from "../limits.js";
import { parseExpression } from "../expressions/parse.js";
import { namesUsed, tokenize } from "../expressions/tokens.js";
import type { OwnExpression } from "./additions.js";
import { RESERVED } from "../system/validate.js";
import type { Additions } from "./additions.js";
import type { Assignment } from "./assignments.js";
import { MechanismError, type Excerpt, type Place, type Warn } from "./excerpt.js";
import { translate, type Reference } from "./expression.js";
import { DEFAULTS } from "./functions.js";
import type { SpeciesTable } from "./species.js";
import { undefinedNamesError, type UndefinedName } from "./undefined-names.js";

/**
 * One assignment to a variable. A variable that is assigned again has several, each with its own
 * name in the model.
 */
export interface Version extends Assignment {
  readonly position: number;
  readonly modelName: string;
}

const BUILT_IN = new Map([
  ["time", "t"],
  ["pi", "pi"],
]);

/** The value of an expression that uses no name. */
export function constantIn(text: string, place: Place): number | undefined {
  try {
    const source = tokenize(text, "");
    return namesUsed(source).length > 0
      ? undefined
      : parseExpression(source, new Graph(), new Map()).value;
  } catch (error) {
    throw error instanceof InputError ? new MechanismError(place, error.reason) : error;
  }
}

function groupByName<T extends { name: string }>(items: readonly T[]): Map<string, T[]> {
  const groups = new Map<string, T[]>(items.map(({ name }) => [name.toLowerCase(), []]));
  for (const item of items) groups.get(item.name.toLowerCase())?.push(item);
  return groups;
}

/** The variables that KPP predefines, as assignments, unless a species has the name. */
function defaultsFor(species: SpeciesTable, file: string): Assignment[] {
  return Object.entries(DEFAULTS)
    .filter(([name]) => !species.find(name))
    .map(([name, text]) => ({
      kind: "variable",
      name,
      value: { file, line: 1, text },
      atStart: false,
      conditional: false,
    }));
}

/**
 * The versions of each variable, by its name in small letters. The last keeps the name, and the
 * earlier ones are numbered. An underscore is added to a name that is `taken`.
 */
function versionsOf(
  defaults: readonly Assignment[],
  assignments: readonly Assignment[],
  taken: Set<string>,
): Map<string, Version[]> {
  // The defaults come before position 0.
  const positioned = [...defaults, ...assignments].map((assignment, i) => ({
    ...assignment,
    position: i - defaults.length,
    modelName: "",
  }));
  const versions = groupByName(
    positioned.filter(({ kind, conditional }) => kind === "variable" && !conditional),
  );
  const claim = (wanted: string): string => {
    let name = wanted;
    while (taken.has(name)) name += "_";
    taken.add(name);
    return name;
  };
  for (const group of versions.values()) {
    const last = group[group.length - 1];
    last.modelName = claim(last.name);
  }
  for (const group of versions.values()) {
    for (const [i, version] of group.slice(0, -1).entries())
      version.modelName = claim(`${version.name}_${i + 1}`);
  }
  return versions;
}

export class Names {
  /** The versions in use, in the order of their first use. */
  private readonly used = new Set<Version>();
  private readonly translations = new Map<Version, string>();
  private readonly versions: Map<string, Version[]>;
  private readonly conditional: Map<string, Assignment[]>;
  /** What the model itself gives, by exact name and by name in small letters. */
  private readonly given: Map<string, string>;
  private readonly missing = new Map<string, UndefinedName>();
  private characters = 0;

  constructor(
    assignments: readonly Assignment[],
    private readonly species: SpeciesTable,
    additions: Additions,
    private readonly warn: Warn,
  ) {
    const given = [
      ...Object.keys(additions.parameters),
      ...Object.keys(additions.definitions),
      ...Object.keys(additions.states).filter((name) => !species.find(name)),
    ];
    this.given = new Map([
      ...given.map((name) => [name.toLowerCase(), name] as const),
      ...given.map((name) => [name, name] as const),
    ]);
    this.conditional = groupByName(assignments.filter(({ conditional }) => conditional));
    const taken = new Set([...RESERVED, ...given, ...species.names]);
    this.versions = versionsOf(defaultsFor(species, additions.paths[0]), assignments, taken);
  }

  /**
   * An expression in the model's terms, as it would be read just before the assignment at
   * `position`.
   */
  translate(source: Excerpt, position = Infinity): string {
    const text = translate(
      source,
      (reference) => this.#resolve(reference, source, position),
      this.warn,
    );
    this.characters += text.length;
    if (this.characters > LIMITS.mechanismLength) {
      throw new MechanismError(
        source,
        `here the mechanism's expressions grow past ${LIMITS.mechanismLength} characters, ` +
          "which is the limit. Assign the rate laws that recur to variables in an #INLINE block.",
      );
    }
    return text;
  }

  /** Takes note of the names in one of the model's own expressions, where letter case counts. */
  useFromModel({ text, place, bound }: OwnExpression): void {
    for (const name of namesUsed(tokenize(text, place))) {
      if (
        bound.includes(name) ||
        RESERVED.includes(name) ||
        this.given.get(name) === name ||
        this.species.find(name)?.name === name
      )
        continue;
      const version = this.#versionOf(name, Infinity);
      if (version?.modelName === name) this.used.add(version);
      else this.#noteUndefined(name, place);
    }
  }

  has(name: string): boolean {
    return this.given.has(name.toLowerCase()) || this.versions.has(name.toLowerCase());
  }

  /** The value of a variable if it is a plain number. This does not count as a use. */
  constant(name: string, position: number): number | undefined {
    const version = this.given.has(name.toLowerCase())
      ? undefined
      : this.#versionOf(name, position);
    if (!version) return undefined;
    // Any name will do in place of those that it uses: it only has to be seen to use one.
    const text = translate(version.value, () => "t", this.warn);
    return constantIn(text, version.value);
  }

  /** The expression of every version that is in use so far. Fails if any name is undefined. */
  translateUsed(): ReadonlyMap<Version, string> {
    // The set grows while it is walked.
    for (const version of this.used)
      if (!this.translations.has(version))
        this.translations.set(version, this.translate(version.value, version.position));
    if (this.missing.size > 0) throw undefinedNamesError([...this.missing.values()], this.#known());
    return new Map([...this.translations].sort(([a], [b]) => a.position - b.position));
  }

  /**
   * The last assignment before `position`. Where there is none, the value left by the last
   * evaluation of the rates is meant.
   */
  #versionOf(name: string, position: number): Version | undefined {
    const key = name.toLowerCase();
    for (const { value } of this.conditional.get(key) ?? [])
      this.warn(
        value,
        `this assignment to ${name} was passed over, because it is inside a condition or a loop.`,
      );
    this.conditional.delete(key);
    const versions = this.versions.get(key);
    return versions?.findLast((version) => version.position < position) ?? versions?.at(-1);
  }

  #resolve({ kind, name }: Reference, place: Place, position: number): string {
    if (kind === "function") return this.#noteUndefined(`${name}()`, place);
    if (kind === "species") return this.given.get(name) ?? this.species.require(name, place).name;
    const given = this.given.get(name) ?? this.given.get(name.toLowerCase());
    if (given !== undefined) return given;
    const version = this.#versionOf(name, position);
    if (version) this.used.add(version);
    return (
      version?.modelName ??
      this.species.find(name)?.name ??
      BUILT_IN.get(name.toLowerCase()) ??
      this.#noteUndefined(name, place)
    );
  }

  /** Notes a name for the message, and gives a stand-in so that the search for more goes on. */
  #noteUndefined(name: string, place: Place | string): string {
    if (!this.missing.has(name.toLowerCase()))
      this.missing.set(name.toLowerCase(), { name, place });
    return "undefined";
  }

  #known(): string[] {
    const variables = [...this.versions.values()].map((group) => group[group.length - 1].modelName);
    return [...this.given.values(), ...variables, ...this.species.names];
  }
}
