// What each name in a mechanism means: the model's value, the code's, a species, or a supply.
import { namesCalled, namesUsed, tokenize } from "../expressions/tokens.js";
import { RESERVED } from "../system/validate.js";
import { callablesOf, type Additions, type OwnExpression } from "./additions.js";
import type { Routine } from "./code/syntax.js";
import { Budget, Draft, choiceText, unsetSide } from "./draft.js";
import type { Excerpt, Place } from "./excerpt.js";
import { enclosed, type Scope } from "./expression.js";
import type { Flow } from "./flow.js";
import { claimer } from "./claimer.js";
import { END, keyOf, type Version } from "./history.js";
import { Laws } from "./laws.js";
import type { Mechanism } from "./mechanism.js";
import { referenceTo, withoutFieldMarks, type Reference } from "./reference.js";
import { NAMES_OF_AIR, supplyFor } from "./supplies.js";

const BUILT_IN = new Map([
  ["time", "t"],
  ["pi", "pi"],
]);

const MOST_WARNINGS_FOR_A_NAME = 10;

export class Names {
  /** The versions that stand for names which nothing defines, by key. */
  readonly supplied = new Map<string, Version>();
  /** By key: the value that a species has before any code runs, where an IF may leave it so. */
  readonly declaredValues = new Map<string, string>();
  /** What the model itself gives, by exact name and by name in small letters. */
  private readonly given: ReadonlyMap<string, string>;
  private readonly modelNames: Map<Version, string>;
  private readonly claim: (wanted: string) => string;
  private readonly drafts = new Map<Version, Draft>();
  private readonly budget = new Budget();
  private readonly laws: Laws;
  private readonly air: string | undefined;

  constructor(
    private readonly mechanism: Mechanism,
    private readonly flow: Flow,
    routines: readonly Routine[],
    additions: Additions,
  ) {
    const { species } = mechanism;
    const given = [
      ...Object.keys(additions.parameters),
      ...Object.keys(additions.definitions),
      ...Object.keys(additions.states).filter((name) => !species.find(name)),
    ];
    this.given = new Map([
      ...given.map((name) => [name.toLowerCase(), name] as const),
      ...given.map((name) => [name, name] as const),
    ]);
    this.claim = claimer([...RESERVED, ...given, ...species.names]);
    this.modelNames = flow.history.namesFrom(this.claim);
    this.laws = new Laws(routines, callablesOf(additions), this, this.budget);
    this.air =
      NAMES_OF_AIR.find((name) => this.has(name)) ??
      NAMES_OF_AIR.find((name) => species.find(name)?.fixed);
  }

  /** Whether the model or the code gives a variable a value. */
  has(name: string): boolean {
    const key = name.toLowerCase();
    return this.given.has(key) || this.flow.history.before(key, END) !== undefined;
  }

  isGiven(name: string): boolean {
    return this.given.has(name.toLowerCase());
  }

  modelNameOf(version: Version): string {
    return this.modelNames.get(version) as string;
  }

  /** Those that an undefined name may be a misspelling of. */
  get known(): string[] {
    const { history } = this.flow;
    const variables = history.versions.filter((version) => history.isLast(version));
    const modelNames = variables.map((version) => this.modelNameOf(version));
    return [...this.given.values(), ...modelNames, ...this.mechanism.species.names];
  }

  /** An expression in the model's terms, as it would be read just before `position`. */
  draft(source: Excerpt, position = END): Draft {
    const draft = new Draft();
    return draft.attempt(() =>
      this.budget.translate(source, this.scopeAt(position, source, draft)),
    );
  }

  draftOf(version: Version): Draft {
    let draft = this.drafts.get(version);
    if (!draft) {
      const { choice, source, position } = version;
      draft = choice ? this.#draftOfChoice(version, choice) : this.draft(source, position);
      this.drafts.set(version, draft);
    }
    return draft;
  }

  /** What one of the model's own expressions needs of the mechanism. Letter case counts there. */
  draftFromModel({ text, place, bound }: OwnExpression): Draft {
    const draft = new Draft();
    const source = tokenize(text, place);
    const { coefficient } = this.mechanism.equations[0];
    for (const name of namesCalled(source)) this.laws.useFromModel(name, draft);
    for (const name of namesUsed(source)) {
      const isOwn =
        bound.includes(name) || RESERVED.includes(name) || this.given.get(name) === name;
      if (isOwn || this.mechanism.species.find(name)?.name === name) continue;
      const version =
        this.#versionOf(name, END, coefficient, draft) ?? this.#supply(name, coefficient);
      if (version && this.modelNameOf(version) === name) draft.uses.add(version);
      else draft.lacks({ name, place });
    }
    return draft;
  }

  scopeAt(position: number, place: Place, draft: Draft): Scope {
    const value = (name: string, index?: string): string | undefined => {
      const reference = referenceTo(name, index);
      if (reference?.kind === "variable" && index !== undefined && !this.isGiven(reference.name))
        this.#warnOfArray(withoutFieldMarks(name), draft);
      return reference && this.#resolve(reference, position, place, draft);
    };
    return {
      value,
      inLaw: (name, law) => {
        if (name === "CFACTOR") draft.lawWithAir ??= { name: law, place };
        return value(name) as string;
      },
      callee: (name, index) =>
        index !== undefined && this.isGiven(`${name}_${index}`)
          ? undefined
          : this.laws.callee(name, { position, place, draft }),
      unknown: (name, count) => {
        const parameters = Array.from({ length: count }, (_, i) => `x${i + 1}`);
        return draft.lacks({ name: withoutFieldMarks(name), place, parameters });
      },
      isInteger: (name) => this.flow.history.typeOf(name) === "integer",
      warn: (reason) => void draft.warnings.push({ place, reason }),
    };
  }

  #draftOfChoice(version: Version, choice: NonNullable<Version["choice"]>): Draft {
    const draft = new Draft();
    const declared = this.declaredValues.get(keyOf(version));
    draft.text = choiceText(choice, (side) => {
      if (!side) return declared ? enclosed(declared) : unsetSide(version, draft);
      draft.uses.add(side);
      return this.modelNameOf(side);
    });
    return draft;
  }

  #resolve({ kind, name }: Reference, position: number, place: Place, draft: Draft): string {
    const { species } = this.mechanism;
    if (kind === "species") return this.given.get(name) ?? species.require(name, place).name;
    const given = this.given.get(name) ?? this.given.get(name.toLowerCase());
    if (given !== undefined) return given;
    const other = species.find(name)?.name ?? BUILT_IN.get(name.toLowerCase());
    let version = this.#versionOf(name, position, place, draft);
    if (other === undefined) version ??= this.#supply(name, place);
    if (!version) return other ?? draft.lacks({ name, place });
    draft.uses.add(version);
    return this.modelNameOf(version);
  }

  /**
   * The last version before `position`. Where there is none, the value left by the last evaluation
   * of the rates is meant.
   */
  #versionOf(name: string, position: number, { file }: Place, draft: Draft): Version | undefined {
    const { history } = this.flow;
    const key = name.toLowerCase();
    this.#warnOfPassedOver(name, draft);
    return (
      history.constantIn(file, key) ?? history.before(key, position) ?? history.before(key, END)
    );
  }

  #supply(name: string, place: Place): Version | undefined {
    const key = name.toLowerCase();
    if (this.supplied.has(key)) return this.supplied.get(key);
    const supply = supplyFor(key, place, this.mechanism.equations, this.air);
    if (!supply) return undefined;
    const version: Version = {
      ...supply,
      kind: "variable",
      position: END,
      atStart: false,
      isInBranch: false,
    };
    this.supplied.set(key, version);
    this.modelNames.set(version, this.claim(supply.name));
    return version;
  }

  #warnOfPassedOver(name: string, draft: Draft): void {
    const passedOver = this.flow.passedOver.get(name.toLowerCase()) ?? [];
    for (const { place, why } of passedOver.slice(0, MOST_WARNINGS_FOR_A_NAME))
      draft.warnings.push({
        place,
        reason: `this assignment to ${name} was passed over, because ${why}`,
      });
  }

  /** An element is known only from assignments to that very element. */
  #warnOfArray(name: string, draft: Draft): void {
    this.#warnOfPassedOver(name, draft);
    const whole = this.flow.history.before(name.toLowerCase(), END);
    const reason = `this assignment to the whole of ${name} was passed over.`;
    if (whole) draft.warnings.push({ place: whole.source, reason });
  }
}
