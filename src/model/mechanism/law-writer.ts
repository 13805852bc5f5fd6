// Writes one of a mechanism's functions as a model's. Each version of a local variable becomes a
// function of the same arguments, so that nothing is written twice.
import type { Routine } from "./code/syntax.js";
import { choiceText, unsetSide, type Budget, type Draft, type ModelFormula } from "./draft.js";
import { MechanismError, type Place } from "./excerpt.js";
import type { Scope } from "./expression.js";
import type { FunctionBody } from "./function-body.js";
import { claimer } from "./claimer.js";
import { keyOf, type Version } from "./history.js";
import { referenceTo, type Reference } from "./reference.js";

/** What a function sees from where it is called. */
export interface Surroundings {
  readonly globalsAt: (place: Place) => Scope;
  /** For each argument that is an array or a structure, the global name that it was given. */
  readonly aggregates: readonly (string | undefined)[];
  readonly budget: Budget;
  readonly depth: number;
}

/** These stand for the function's name and its arguments, until those are settled. */
const OWN_NAME = "@";
const argumentMark = (index: number): string => `#${index}`;

export class LawWriter {
  private readonly parameters: readonly string[];
  private readonly localNames: ReadonlyMap<Version, string>;
  private readonly needed: Set<Version>;
  private readonly texts = new Map<Version, string>();
  /** The names of the model that it uses, which its arguments must not hide. */
  private readonly globals = new Set<string>();

  constructor(
    private readonly routine: Routine,
    private readonly body: FunctionBody,
    private readonly around: Surroundings,
    private readonly draft: Draft,
  ) {
    this.parameters = routine.parameters.map((name) => name.toLowerCase());
    this.localNames = body.locals.namesFrom(claimer([]));
    this.needed = new Set([body.value]);
  }

  /** Translates it. The text is the same for two calls if they can share one function. */
  write(): string {
    // The set grows while it is walked.
    for (const version of this.needed) this.texts.set(version, this.#textOf(version));
    return [...this.texts.values()].join("\n");
  }

  formulasNamed(name: string): ModelFormula[] {
    const parameters = this.routine.parameters.map(claimer(this.globals));
    const settled = (text: string): string =>
      text.replaceAll(OWN_NAME, name).replace(/#(\d+)/g, (_, index: string) => parameters[+index]);
    return [...this.texts]
      .sort(([a], [b]) => a.position - b.position)
      .map(([version, text]) => ({
        signature: settled(this.#callOf(version)),
        text: settled(text),
        place: version.source,
      }));
  }

  #callOf(version: Version): string {
    this.needed.add(version);
    const suffix = version === this.body.value ? "" : `__${this.localNames.get(version)}`;
    return `${OWN_NAME}${suffix}(${this.parameters.map((_, i) => argumentMark(i)).join(", ")})`;
  }

  #textOf(version: Version): string {
    const { choice, source, name } = version;
    if (!choice)
      return this.around.budget.translate(source, this.#scopeAt(version), this.around.depth);
    return choiceText(choice, (side) =>
      side ? this.#callOf(side) : (this.#argument(name) ?? unsetSide(version, this.draft)),
    );
  }

  #argument(name: string): string | undefined {
    const index = this.parameters.indexOf(name.toLowerCase());
    return index === -1 ? undefined : argumentMark(index);
  }

  /** With the array or structure that was passed in place of its name inside the function. */
  #outerName(name: string): string | undefined {
    const [stem, ...fields] = name.split("%");
    const passed = this.around.aggregates[this.parameters.indexOf(stem.toLowerCase())];
    return passed && [passed, ...fields].join("%");
  }

  #isLocal(name: string): boolean {
    const { locals } = this.body;
    const [stem] = name.toLowerCase().split("%");
    return locals.typeOf(stem) !== undefined || locals.before(stem, Infinity) !== undefined;
  }

  #global<T extends string | undefined>(text: T): T {
    if (text !== undefined) this.globals.add(text);
    return text;
  }

  #local(reference: Reference, { position, source }: Version): string {
    const version = this.body.locals.before(keyOf(reference), position);
    if (version) return this.#callOf(version);
    const argument = this.#argument(reference.name);
    if (argument) return argument;
    // After RETURNs in every branch, the result is read once more but not taken.
    if (source.text.startsWith("_")) return "0";
    throw new MechanismError(source, `${reference.name} is used before it is set.`);
  }

  #scopeAt(version: Version): Scope {
    const outer = this.around.globalsAt(version.source);
    return {
      ...outer,
      value: (name, index) => {
        const reference = referenceTo(name, index);
        if (!reference) return undefined;
        if (index !== undefined && this.#isLocal(index))
          throw new MechanismError(version.source, `the index of ${name}(${index}) is a variable.`);
        const outerName = this.#outerName(name);
        if (!outerName && this.#isLocal(name)) return this.#local(reference, version);
        return this.#global(outer.value(outerName ?? name, index));
      },
      inLaw: (name, law) => this.#global(outer.inLaw(name, law)),
      callee: (name, index) => {
        const callee =
          this.body.locals.typeOf(name) === "aggregate" ? undefined : outer.callee(name, index);
        const passed = (arg: string, i: number): string =>
          callee?.takesName[i] ? this.#passedOn(arg, version.source) : arg;
        return callee && { ...callee, call: (args, depth) => callee.call(args.map(passed), depth) };
      },
      isInteger: (name) =>
        this.#isLocal(name) ? this.body.locals.typeOf(name) === "integer" : outer.isInteger(name),
    };
  }

  #passedOn(name: string, place: Place): string {
    const outerName = this.#outerName(name);
    if (!outerName && this.#isLocal(name))
      throw new MechanismError(place, `the local ${name} is passed as a whole to a function.`);
    return outerName ?? name;
  }
}
