// A mechanism's expressions in a model's terms, with the variables and functions that they need.
import { InputError } from "../errors.js";
import { BUILT_IN } from "../expressions/functions.js";
import { Graph } from "../expressions/graph.js";
import { parseExpression } from "../expressions/parse.js";
import { namesCalled, namesUsed, tokenize } from "../expressions/tokens.js";
import { isLaw, type Draft, type Law } from "./draft.js";
import { MechanismError, type Excerpt, type Place } from "./excerpt.js";
import type { Flow } from "./flow.js";
import { END, type Version } from "./history.js";
import type { Names } from "./names.js";
import type { Remarks } from "./remarks.js";
import { MIXING_RATIOS, isPhotolysis } from "./supplies.js";
import { UndefinedNamesError, type UndefinedName } from "./undefined-names.js";
import { Usage } from "./usage.js";

/** The value of an expression that uses no name, and none of the model's own functions. */
export function constantIn(text: string, place: Place): number | undefined {
  try {
    const source = tokenize(text, "");
    const isOwn = (name: string): boolean => !BUILT_IN.has(name);
    if (namesUsed(source).length > 0 || namesCalled(source).some(isOwn)) return undefined;
    return parseExpression(source, new Graph(), new Map()).value;
  } catch (error) {
    throw error instanceof InputError ? new MechanismError(place, error.reason) : error;
  }
}

/** Whether the model's parser will take an expression that calls only built-in functions. */
function isWellFormed(text: string): boolean {
  try {
    const source = tokenize(text, "");
    const graph = new Graph();
    parseExpression(source, graph, new Map(namesUsed(source).map((name) => [name, graph.time()])));
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

export class Translation {
  readonly usage: Usage;

  constructor(
    readonly names: Names,
    readonly flow: Flow,
    remarks: Remarks,
  ) {
    this.usage = new Usage((version) => names.draftOf(version), remarks);
  }

  /** An expression that the model will have, as it would be read just before `position`. */
  of(source: Excerpt, position = END): string {
    const draft = this.names.draft(source, position);
    if (draft.fault) throw draft.fault;
    this.usage.take(draft);
    return draft.text;
  }

  /** The value of a variable if it is a plain number. This does not count as a use. */
  constant(name: string, position: number): number | undefined {
    const { history } = this.flow;
    const key = name.toLowerCase();
    const version = history.before(key, position) ?? history.before(key, END);
    if (!version || this.names.isGiven(name)) return undefined;
    const { text, fault, missing } = this.names.draftOf(version);
    return fault || missing.length > 0 ? undefined : constantIn(text, version.source);
  }

  /**
   * Fails if anything that is in use so far has a fault, or is undefined. The error also asks for
   * the values of `unsetSpecies`.
   */
  complete(unsetSpecies: readonly string[] = []): void {
    const { usage, names } = this;
    usage.complete();
    if (usage.missing.size === 0) return;
    const missing: UndefinedName[] = [...usage.missing.values()];
    const photolysis = this.photolysis.map(({ name }) => name);
    throw new UndefinedNamesError(missing, { known: names.known, photolysis, unsetSpecies });
  }

  /** Those in use, in the order of the code. */
  get versions(): Version[] {
    const parts = [...this.usage.parts];
    return parts
      .filter((part): part is Version => !isLaw(part))
      .sort((a, b) => a.position - b.position);
  }

  get laws(): Law[] {
    return [...this.usage.parts].filter(isLaw);
  }

  /** The rates in use that come from the Master Chemical Mechanism's parameters. */
  get photolysis(): Version[] {
    const supplied = [...this.names.supplied.values()];
    return supplied.filter(
      (version) => isPhotolysis(version.name) && this.usage.parts.has(version),
    );
  }

  /** Whether the user wrote a version's name, and not the reader. */
  isUsersOwn(version: Version): boolean {
    const { name, position } = version;
    if (position === END) return isPhotolysis(name);
    if (position < this.flow.afterDefaults)
      return name === "SUN" && this.flow.history.isLast(version);
    return this.flow.history.isLast(version) && name.toUpperCase() !== "CFACTOR";
  }

  /**
   * The variables that nothing uses but that can be had at no risk, for outputs and for the values
   * of a run's inputs.
   */
  spareVersions(place: Place): Version[] {
    const { names, flow, usage } = this;
    for (const text of MIXING_RATIOS.keys()) names.draft({ ...place, text });
    const written = flow.history.versions.filter(
      (version) =>
        flow.history.isLast(version) &&
        (version.position >= flow.afterDefaults || version.name === "CFACTOR") &&
        flow.history.typeOf(version.name) !== "integer" &&
        !/^(?:tstart|tend)$/i.test(version.name),
    );
    const units = [...MIXING_RATIOS.keys()].flatMap((key) => names.supplied.get(key) ?? []);
    const spare = new Set<Version>();
    const isSafe = ({ text, fault, missing, warnings, uses, lawWithAir }: Draft): boolean =>
      !fault &&
      !lawWithAir &&
      missing.length + warnings.length === 0 &&
      [...uses].every((part) => usage.parts.has(part) || spare.has(part as Version)) &&
      isWellFormed(text);
    for (const version of [...written, ...units]) {
      if (usage.parts.has(version) || names.isGiven(version.name)) continue;
      const isDoubtful = flow.passedOver.has(version.name.toLowerCase());
      if (!isDoubtful && isSafe(names.draftOf(version))) spare.add(version);
    }
    return [...spare];
  }
}
