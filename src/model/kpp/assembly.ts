// Joins a mechanism, and what a model adds to it, into one plain model.
import { buildEquations, type Equations } from "../system/equations.js";
import { InputError } from "../errors.js";
import { Level, type Node } from "../expressions/graph.js";
import { evaluatorOf, programFor } from "../expressions/program.js";
import type { Expression, ModelSpec } from "../spec.js";
import { validateSpec } from "../system/validate.js";
import { expressionsOf, type Additions } from "./additions.js";
import type { Assignment } from "./assignments.js";
import { MechanismError, type Place, type Warn } from "./excerpt.js";
import { conversionOf, initialValues } from "./initial.js";
import type { Mechanism } from "./mechanism.js";
import { Names, constantIn } from "./names.js";
import { reactionOf } from "./reaction.js";
import type { Species } from "./species.js";
import { namesBehind, sumsOfSpecies } from "./sums.js";

type Section = "parameters" | "states" | "definitions";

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
  };
  /** Where the mechanism states each entry of the model. */
  private readonly origins = new Map<string, Place>();
  private readonly assignments: readonly Assignment[];
  private readonly names: Names;

  constructor(
    private readonly mechanism: Mechanism,
    code: readonly Assignment[],
    private readonly additions: Additions,
    private readonly warn: Warn,
  ) {
    this.assignments = [...conversionOf(mechanism), ...code];
    this.names = new Names(this.assignments, mechanism.species, additions, warn);
  }

  build(): ModelSpec {
    const { mechanism, additions, names } = this;
    this.#addSpecies();
    const coefficients = mechanism.equations.map(({ coefficient }) => names.translate(coefficient));
    const reactions = mechanism.equations.map((equation, i) => {
      this.origins.set(`reactions[${i}]`, equation.coefficient);
      return reactionOf(equation, coefficients[i], this.tables.states);
    });
    for (const expression of expressionsOf(additions)) names.useFromModel(expression);
    // Kept even if no rate uses it, so that one members file serves several mechanisms.
    if (names.constant("TEMP", Infinity) !== undefined)
      names.translate({ ...mechanism.equations[0].coefficient, text: "TEMP" });
    this.#addVariables();

    const name = baseName(additions.paths[0]);
    const derivatives =
      Object.keys(additions.derivatives).length > 0 ? additions.derivatives : undefined;
    const { spec, equations } = this.#checked({
      name,
      ...additions.others,
      derivatives,
      reactions: [...reactions, ...additions.reactions],
    });
    this.#warnOfVaryingStarts(equations);
    const fixedInJacobian =
      spec.fixedInJacobian ?? sumsOfSpecies(namesBehind(coefficients, spec), spec, equations);
    const span = spec.span ?? this.#span();
    return {
      ...spec,
      ...(span && { span }),
      ...(fixedInJacobian.length > 0 && { fixedInJacobian }),
    };
  }

  #add(section: Section, name: string, value: Expression, place: Place): void {
    this.tables[section].set(name, value);
    this.origins.set(`${section}.${name}`, place);
  }

  #addSpecies(): void {
    const { parameters, states, definitions } = this.additions;
    const initial = initialValues(this.mechanism, this.assignments, this.names);
    for (const species of this.mechanism.species.all) {
      const { name } = species;
      if (Object.hasOwn(states, name)) {
        this.tables.states.set(name, states[name]);
      } else if (!Object.hasOwn(parameters, name) && !Object.hasOwn(definitions, name)) {
        const { value, place } = initial(species);
        this.#add(sectionFor(species, value), name, value, place);
      }
    }
  }

  /**
   * Numbers that are set at the start are the mechanism's inputs. So is the temperature, wherever
   * it is set.
   */
  #addVariables(): void {
    for (const [{ modelName, atStart, value }, text] of this.names.translateUsed()) {
      const number = constantIn(text, value);
      const isInput = number !== undefined && (atStart || modelName.toUpperCase() === "TEMP");
      this.#add(isInput ? "parameters" : "definitions", modelName, number ?? text, value);
    }
  }

  /** The tables so far, with `rest`, as a model. A fault is traced back to where it was written. */
  #checked(rest: Record<string, unknown>): { spec: ModelSpec; equations: Equations } {
    const table = (section: Section): object =>
      Object.fromEntries([...this.tables[section], ...Object.entries(this.additions[section])]);
    try {
      const spec = validateSpec({
        ...rest,
        parameters: table("parameters"),
        states: table("states"),
        definitions: table("definitions"),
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

  #warnOfVaryingStarts({ scope }: Equations): void {
    for (const { modelName, atStart, value } of this.names.translateUsed().keys()) {
      if (atStart && (scope.get(modelName) as Node).level > Level.Member)
        this.warn(
          value,
          `${modelName} follows the time and the concentrations here, ` +
            "where KPP would keep its first value.",
        );
    }
  }

  /** Comes last, so that the variables which only the span needs stay out of the model. */
  #span(): number[] | undefined {
    const { names, mechanism } = this;
    if (!names.has("TEND")) return undefined;
    const place =
      this.assignments.findLast(({ name }) => name.toUpperCase() === "TEND")?.value ??
      mechanism.equations[0].coefficient;
    try {
      const ends = ["TSTART", "TEND"].map((text) =>
        names.has(text) ? names.translate({ ...place, text }) : undefined,
      );
      this.#addVariables();
      const { spec, equations } = this.#checked({ reactions: [] });
      const { graph, scope } = equations;
      const nodes = ends.map((name) =>
        name === undefined ? graph.literal(0) : (scope.get(name) as Node),
      );
      const span = new Float64Array(2).fill(NaN);
      if (nodes.every(({ level }) => level <= Level.Member))
        evaluatorOf(programFor(nodes))(0, [], Object.values(spec.parameters ?? {}), span);
      if (!span.every(Number.isFinite))
        throw new MechanismError(place, "they are not numbers that are known at the start.");
      return [...span];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.warn(place, `TSTART and TEND were passed over, so a run needs a span: ${error.reason}`);
      return undefined;
    }
  }
}
