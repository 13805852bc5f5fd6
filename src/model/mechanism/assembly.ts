// Joins a mechanism, and what a model adds to it, into one plain model.
import { checkObject } from "../check.js";
import { InputError } from "../errors.js";
import { Level } from "../expressions/graph.js";
import type { Expression, ModelSpec, Reaction } from "../spec.js";
import { buildEquations } from "../system/equations.js";
import { validateSpec } from "../system/validate.js";
import { changedBy, expressionsOf, type Additions } from "./additions.js";
import { remarkOnModel, valueAt, type CheckedModel } from "./doubts.js";
import { MechanismError, type Place } from "./excerpt.js";
import { END, type Version } from "./history.js";
import { InitialValues } from "./initial.js";
import type { Mechanism } from "./mechanism.js";
import { reactionOf } from "./reaction.js";
import type { Remarks } from "./remarks.js";
import type { Species } from "./species.js";
import { namesBehind, sumsOfSpecies } from "./sums.js";
import { constantIn, type Translation } from "./translation.js";

type Section = "parameters" | "states" | "definitions" | "functions";

/** A path's file name, without its folder and its extension. */
function baseName(path: string): string {
  return path.replace(/^.*[/\\]|\.\w+$/g, "");
}

/** A variable species is a state. A fixed one is a parameter, unless it has to be computed. */
function sectionFor({ fixed }: Species, value: Expression): Section {
  if (!fixed) return "states";
  return typeof value === "number" ? "parameters" : "definitions";
}

export class Assembly {
  private readonly tables: Record<Section, Map<string, Expression>> = {
    parameters: new Map(),
    states: new Map(),
    definitions: new Map(),
    functions: new Map(),
  };
  /** Where the mechanism states each entry of the model. */
  private readonly origins = new Map<string, Place>();
  private readonly internal: string[] = [];
  private readonly initial: InitialValues;

  constructor(
    private readonly mechanism: Mechanism,
    private readonly translation: Translation,
    private readonly additions: Additions,
    private readonly remarks: Remarks,
  ) {
    this.initial = new InitialValues(mechanism, translation);
  }

  build(): ModelSpec {
    const { mechanism, additions, translation, remarks } = this;
    const firstPlace = mechanism.equations[0].coefficient;
    this.#addSpecies();
    const coefficients = mechanism.equations.map(({ coefficient }) => translation.of(coefficient));
    const reactions = mechanism.equations.map((equation, i) => {
      this.origins.set(`reactions[${i}]`, equation.coefficient);
      return reactionOf(equation, coefficients[i], this.tables.states);
    });
    for (const expression of expressionsOf(additions))
      translation.usage.take(translation.names.draftFromModel(expression));
    // Kept even if no rate uses it, so that one members file serves several mechanisms.
    if (translation.constant("TEMP", END) !== undefined)
      translation.of({ ...firstPlace, text: "TEMP" });
    this.#addVariables(this.#unsetSpecies(reactions));
    for (const version of translation.spareVersions(firstPlace)) this.#addVersion(version, true);

    const derivatives =
      Object.keys(additions.derivatives).length > 0 ? additions.derivatives : undefined;
    const model = this.#checked({
      name: baseName(additions.paths[0]),
      ...additions.others,
      units: { t: "s", ...checkObject(additions.others.units ?? {}, "units") },
      derivatives,
      reactions: [...reactions, ...additions.reactions],
    });
    remarkOnModel(translation, model, remarks);
    const { spec, equations } = model;
    const internal = [...(spec.internal ?? []), ...this.internal];
    const warnings = [...(spec.warnings ?? []), ...remarks.warnings];
    const fixedInJacobian =
      spec.fixedInJacobian ?? sumsOfSpecies(namesBehind(coefficients, spec), spec, equations);
    const span = spec.span ?? this.#span();
    return {
      ...spec,
      ...(span && { span }),
      ...(fixedInJacobian.length > 0 && { fixedInJacobian }),
      ...(internal.length > 0 && { internal }),
      ...(warnings.length > 0 && { warnings }),
    };
  }

  #add(section: Section, name: string, value: Expression, place: Place): void {
    this.tables[section].set(name, value);
    this.origins.set(`${section}.${name}`, place);
  }

  #isReplaced({ name }: Species): boolean {
    const { parameters, states, definitions } = this.additions;
    return [parameters, states, definitions].some((section) => Object.hasOwn(section, name));
  }

  #addSpecies(): void {
    const { states } = this.additions;
    for (const species of this.mechanism.species.all) {
      const { name } = species;
      if (Object.hasOwn(states, name)) {
        this.tables.states.set(name, states[name]);
      } else if (!this.#isReplaced(species)) {
        const { value, place } = this.initial.of(species);
        this.#add(sectionFor(species, value), name, value, place);
      }
    }
  }

  /** Those that rates depend on, but that have no value and that nothing changes: water, say. */
  #unsetSpecies(reactions: readonly Reaction[]): Species[] {
    const { additions, translation } = this;
    translation.usage.complete();
    const texts = [
      ...reactions.map(({ rate }) => String(rate)),
      ...translation.versions.map((version) => translation.names.draftOf(version).text),
      ...translation.laws.flatMap(({ formulas }) => formulas.map(({ text }) => text)),
    ];
    const used = new Set(texts.flatMap((text) => text.match(/\w+/g) ?? []));
    const changed = new Set([
      ...reactions.flatMap(({ change }) => Object.keys(change)),
      ...changedBy(additions),
    ]);
    return this.mechanism.species.all.filter(
      (species) =>
        used.has(species.name) &&
        !changed.has(species.name) &&
        !this.initial.has(species) &&
        !this.#isReplaced(species),
    );
  }

  #addVariables(unset: readonly Species[] = []): void {
    const { translation } = this;
    translation.complete(unset.map(({ name }) => name));
    for (const { name, place } of unset)
      this.remarks.warn(
        place,
        `rates depend on ${name}, which has no value and is not made. Unless a run sets it, it is 0.`,
      );
    for (const version of translation.versions) this.#addVersion(version, false);
    for (const { signature, text, place } of translation.laws.flatMap(({ formulas }) => formulas))
      this.#add("functions", signature, text, place);
  }

  /**
   * Numbers that are set at the start are the mechanism's inputs. So is the temperature, wherever
   * it is set.
   */
  #addVersion(version: Version, isSpare: boolean): void {
    const { names } = this.translation;
    const { atStart, isInBranch, kind, source } = version;
    const name = names.modelNameOf(version);
    const { text } = names.draftOf(version);
    const constant = constantIn(text, source);
    const number = isSpare && !Number.isFinite(constant) ? undefined : constant;
    const isSetOnce = atStart && !isInBranch && kind === "variable";
    const isInput =
      number !== undefined && !isSpare && (isSetOnce || name.toUpperCase() === "TEMP");
    // A spare definition may turn out to be a parameter of the span.
    if (isInput) this.tables.definitions.delete(name);
    this.#add(isInput ? "parameters" : "definitions", name, number ?? text, source);
    if (isSpare || !this.translation.isUsersOwn(version)) this.internal.push(name);
  }

  /** The tables so far, with `rest`, as a model. A fault is traced back to where it was written. */
  #checked(rest: Record<string, unknown>): CheckedModel {
    const table = (section: Section): object =>
      Object.fromEntries([...this.tables[section], ...Object.entries(this.additions[section])]);
    const functions = table("functions");
    try {
      const spec = validateSpec({
        ...rest,
        parameters: table("parameters"),
        states: table("states"),
        definitions: table("definitions"),
        functions: Object.keys(functions).length > 0 ? functions : undefined,
      });
      return { spec, equations: buildEquations(spec) };
    } catch (error) {
      throw error instanceof InputError ? this.#atOrigin(error) : error;
    }
  }

  /** A fault of the joined model, at its place in the mechanism or in the additions. */
  #atOrigin({ place, reason }: InputError): InputError {
    const entry = place.replace(/\].*/, "]");
    const origin = this.origins.get(entry);
    if (origin) return new MechanismError(origin, reason);
    // The added reactions come after the mechanism's, but their author counts them from 0.
    const renumbered = (_: string, i: string): string =>
      `reactions[${Number(i) - this.mechanism.equations.length}]`;
    return new InputError(place.replace(/^reactions\[(\d+)\]/, renumbered), reason);
  }

  /** Comes last, so that the variables which only the span needs stay out of the model. */
  #span(): number[] | undefined {
    const { translation, mechanism, additions } = this;
    const { names, flow } = translation;
    if (!names.has("TEND")) return undefined;
    const place = flow.history.before("tend", END)?.source ?? mechanism.equations[0].coefficient;
    try {
      const ends = ["TSTART", "TEND"].map((text) =>
        names.has(text) ? translation.of({ ...place, text }) : undefined,
      );
      this.#addVariables();
      const { spec, equations } = this.#checked({ tables: additions.others.tables, reactions: [] });
      const span = ends.map((name) => {
        const node = name === undefined ? equations.graph.literal(0) : equations.scope.get(name);
        return node && node.level <= Level.Member ? valueAt(0, node, spec) : NaN;
      });
      if (!span.every(Number.isFinite))
        throw new MechanismError(place, "they are not numbers that are known at the start.");
      return span;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const [why] = error.reason.split("\n");
      this.remarks.omit(place, `TSTART and TEND were passed over, so a run needs a span: ${why}`);
      return undefined;
    }
  }
}
