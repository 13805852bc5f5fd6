// The values that code gives its variables, in order. A variable has a version for each assignment,
// and another where the branches of an IF meet.
import type { Assignment, Declaration } from "./code/syntax.js";
import type { Excerpt } from "./excerpt.js";
import type { Reference } from "./reference.js";

/** One version or another. A side is missing where the variable had no value yet. */
export interface Choice {
  readonly condition: Version;
  readonly ifTrue: Version | undefined;
  readonly ifFalse: Version | undefined;
}

export interface Version {
  readonly kind: Reference["kind"] | "condition";
  readonly name: string;
  /** The names in its source mean their last versions before this. */
  readonly position: number;
  /** Its value. For a choice, the condition. */
  readonly source: Excerpt;
  readonly choice?: Choice;
  /** Whether it is computed once, before the integration, and not with the rates. */
  readonly atStart: boolean;
  readonly isInBranch: boolean;
}

/** Where the rates are read: after all code. */
export const END = Number.MAX_SAFE_INTEGER;

/** Letter case does not count, and a variable may share the name of a species. */
export function keyOf({ kind, name }: Pick<Version, "kind" | "name">): string {
  return kind === "variable" ? name.toLowerCase() : `${kind} ${name.toLowerCase()}`;
}

interface Entry {
  readonly position: number;
  readonly version: Version | undefined;
}

export class History {
  readonly versions: Version[] = [];
  /** Whether what is added now runs once. */
  atStart = false;
  private readonly entries = new Map<string, Entry[]>();
  private readonly types = new Map<string, Declaration["type"]>();
  /** By file and key. Two modules may each have a constant of one name. */
  private readonly constants = new Map<string, Version>();
  private branches = 0;
  private clock = 0;

  /** The position of the next version. */
  get now(): number {
    return this.clock;
  }

  get isInBranch(): boolean {
    return this.branches > 0;
  }

  declare({ name, type }: Declaration): void {
    this.types.set(name.toLowerCase(), type);
  }

  /** Nothing if it was not declared. */
  typeOf(name: string): Declaration["type"] | undefined {
    return this.types.get(name.toLowerCase());
  }

  assign(target: Reference, { value, isConstant }: Pick<Assignment, "value" | "isConstant">): void {
    const isInteger = target.kind === "variable" && this.typeOf(target.name) === "integer";
    const isCut = isInteger && !/^-?\d+$/.test(value.text);
    const source = isCut ? { ...value, text: `int(${value.text})` } : value;
    const version = this.#add({ ...target, source });
    if (isConstant) this.constants.set(`${value.file} ${keyOf(target)}`, version);
  }

  /** Follows both branches of an IF, and joins what they assign. */
  branch(source: Excerpt, followTrue: () => void, followFalse: () => void): void {
    const condition = this.#add({ kind: "condition", name: "condition", source });
    const ifTrue = this.#apart(followTrue);
    const ifFalse = this.#apart(followFalse);
    for (const [key, { kind, name }] of new Map([...ifFalse, ...ifTrue])) {
      const before = this.before(key, END);
      const choice = {
        condition,
        ifTrue: ifTrue.get(key) ?? before,
        ifFalse: ifFalse.get(key) ?? before,
      };
      this.#add({ kind, name, source, choice });
    }
  }

  /** The version that holds just before a position. */
  before(key: string, position: number): Version | undefined {
    const entries = this.entries.get(key) ?? [];
    let low = 0;
    let high = entries.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (entries[middle].position < position) low = middle + 1;
      else high = middle;
    }
    return entries[low - 1]?.version;
  }

  constantIn(file: string, key: string): Version | undefined {
    return this.constants.get(`${file} ${key}`);
  }

  isLast(version: Version): boolean {
    return version.kind === "variable" && this.before(keyOf(version), END) === version;
  }

  /** A variable's last version keeps its name, and all others are numbered. */
  namesFrom(claim: (wanted: string) => string): Map<Version, string> {
    const last = this.versions.filter((version) => this.isLast(version));
    const names = new Map(last.map((version) => [version, claim(version.name)]));
    const counts = new Map<string, number>();
    for (const version of this.versions.filter((each) => !names.has(each))) {
      const count = (counts.get(keyOf(version)) ?? 0) + 1;
      counts.set(keyOf(version), count);
      const stem = version.kind === "species" ? `${version.name}_initial` : version.name;
      names.set(version, claim(`${stem}_${count}`));
    }
    return names;
  }

  #add(own: Pick<Version, "kind" | "name" | "source" | "choice">): Version {
    const { now: position, atStart, isInBranch } = this;
    const version = { ...own, position, atStart, isInBranch };
    this.versions.push(version);
    this.#enter(keyOf(version), version);
    return version;
  }

  #enter(key: string, version: Version | undefined): void {
    if (!this.entries.has(key)) this.entries.set(key, []);
    this.entries.get(key)?.push({ position: this.clock++, version });
  }

  /** Gives the last version of each variable that `follow` assigns, and then undoes them. */
  #apart(follow: () => void): Map<string, Version> {
    const start = this.now;
    const first = this.versions.length;
    this.branches++;
    follow();
    this.branches--;
    const assigned = this.versions.slice(first).filter(({ kind }) => kind !== "condition");
    const lastOfEach = new Map(assigned.map((version) => [keyOf(version), version]));
    for (const key of lastOfEach.keys()) this.#enter(key, this.before(key, start));
    return lastOfEach;
  }
}
