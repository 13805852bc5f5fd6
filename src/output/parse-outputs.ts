import { allIndices } from "../job/indices.js";
import { STATISTIC_KINDS, type Outputs, type Statistic } from "../job/job.js";
import { checkObject } from "../model/check.js";
import { InputError, show } from "../model/errors.js";
import type { Callable } from "../model/expressions/functions.js";
import { Level, schedule, type Graph, type Node } from "../model/expressions/graph.js";
import { isComparison } from "../model/expressions/operations.js";
import { parseExpression } from "../model/expressions/parse.js";
import { programFor, type Program } from "../model/expressions/program.js";
import { tokenize } from "../model/expressions/tokens.js";
import type { System } from "../model/system/system.js";
import { budgetFunctions } from "./budgets.js";

type Kind = Statistic["kind"];

/** The statistics that an output may also be written as the key of. */
const KEYS: readonly string[] = ["max", "min", "average"];

function checkOutput(value: unknown, place: string): { kind?: Kind; text: string } {
  if (typeof value === "string") return { text: value };
  const entries = typeof value === "object" && value !== null ? Object.entries(value) : [];
  const [kind, text] = entries.length === 1 ? entries[0] : ["", undefined];
  if (!KEYS.includes(kind) || typeof text !== "string") {
    const forms =
      'an expression in quotes, or one of { max: "…" }, { min: "…" } and { average: "…" }';
    throw new InputError(place, `must be ${forms}, but is ${show(value)}.`);
  }
  return { kind: kind as Kind, text };
}

/** A value that passes through zero where the operation jumps or kinks, if it ever does. */
function borderOf(graph: Graph, { op, args: [a, b], level }: Node): Node | undefined {
  if (level <= Level.Member) return undefined;
  if (isComparison(op) || op === "min" || op === "max") return graph.apply("sub", a, b);
  if (op === "floor") return graph.apply("sin", graph.apply("mul", graph.literal(Math.PI), a));
  return op === "abs" ? a : undefined;
}

function compileStatistic(graph: Graph, kind: Kind, node: Node): Statistic {
  const borders = new Set(schedule([node]).flatMap((inner) => borderOf(graph, inner) ?? []));
  const ofBorders = [...borders].map((border) => programFor([border]));
  return { kind, program: programFor([node]), borders: ofBorders };
}

function statesReadBy(readers: readonly { program: Program }[], states: number): Uint32Array {
  const reads = readers.flatMap(({ program }) => program.filter(({ op }) => op === "state"));
  return Uint32Array.from(new Set(reads.map(({ value }) => value))).filter((i) => i < states);
}

function eventFunctions({ equations, guarded }: System): [string, Callable][] {
  if (equations.events.length === 0) return [];
  const ofEvent = (values: ReadonlyMap<string, Node>): Callable => ({
    kind: "ofName",
    noun: "event",
    names: () => values.keys(),
    of: (name) => values.get(name),
  });
  const { counts, times } = guarded.eventModes;
  return [
    ["count", ofEvent(counts)],
    ["time", ofEvent(times)],
  ];
}

function speciesFunctions({ spec: { species }, equations }: System): [string, Callable][] {
  if (!species) return [];
  const { graph, scope } = equations;
  const ofSpecies = (wantsAmount: boolean): Callable => ({
    kind: "ofName",
    noun: "species",
    names: () => Object.keys(species),
    of(name) {
      if (!Object.hasOwn(species, name)) return undefined;
      const { compartment, isAmount = false } = species[name];
      const [value, size] = [name, compartment].map((each) => scope.get(each) as Node);
      if (isAmount === wantsAmount) return value;
      return graph.apply(wantsAmount ? "mul" : "div", value, size);
    },
  });
  return [
    ["amount", ofSpecies(true)],
    ["concentration", ofSpecies(false)],
  ];
}

/** Parses outputs. Each statistic in them becomes a further state, after the model's. */
class OutputParser {
  readonly statistics: { readonly kind: Kind; readonly argument: Node }[] = [];
  private readonly functions: ReadonlyMap<string, Callable>;
  private place = "";

  constructor(private readonly system: System) {
    const overTime = STATISTIC_KINDS.map((kind): [string, Callable] => [
      kind,
      { kind: "overTime", of: (argument) => this.#statistic(kind, argument) },
    ]);
    this.functions = new Map([
      ...overTime,
      ...budgetFunctions(system),
      ...eventFunctions(system),
      ...speciesFunctions(system),
      ...system.equations.functions,
    ]);
  }

  parse(value: unknown, place: string): Node {
    this.place = place;
    const { graph, scope } = this.system.equations;
    const { kind, text } = checkOutput(value, place);
    const node = parseExpression(tokenize(text, place), graph, scope, this.functions);
    return kind ? this.#statistic(kind, node) : node;
  }

  usesEventTime(node: Node): boolean {
    const times = new Set(this.system.guarded.eventModes.times.values());
    return times.size > 0 && schedule([node]).some((inner) => times.has(inner));
  }

  #statistic(kind: Kind, argument: Node): Node {
    const { place, statistics, system } = this;
    if (this.usesEventTime(argument))
      throw new InputError(place, `an event has no time until it fires, so that has no ${kind}.`);
    if (schedule([argument]).some(({ op, value }) => op === "state" && value >= system.size))
      throw new InputError(place, `the ${kind} over time cannot hold another statistic.`);
    let index = statistics.findIndex((known) => known.kind === kind && known.argument === argument);
    if (index === -1) index = statistics.push({ kind, argument }) - 1;
    return system.equations.graph.state(system.size + index);
  }
}

export interface ParsedOutputs {
  readonly outputs: Outputs;
  /** As they are written: what is taken at the saved times, and what statistics are taken of. */
  readonly atSaves: readonly Node[];
  readonly overTime: readonly Node[];
}

/**
 * The columns of a run's result. With `wholeState`, the back end delivers every state regardless.
 */
export function parseOutputs(
  given: unknown,
  system: System,
  states: readonly string[],
  wholeState: boolean,
): ParsedOutputs {
  const allStates = allIndices(system.size);
  const plain = (names: readonly string[], sampled: Uint32Array): ParsedOutputs => ({
    outputs: { names, sampled, computed: undefined, statistics: [] },
    atSaves: [],
    overTime: [],
  });
  if (given === undefined) return plain(states, allStates);
  const entries = Object.entries(checkObject(given, "outputs"));
  if (entries.length === 0) throw new InputError("outputs", "must name at least one output.");
  const { guarded, equations, size } = system;
  const parser = new OutputParser(system);
  const names = entries.map(([name]) => name);
  const written = entries.map(([name, value]) => parser.parse(value, `outputs.${name}`));
  const nodes = written.map((node) => guarded.output(node));
  if (!wholeState && nodes.every(({ op, value }) => op === "state" && value < size))
    return plain(
      names,
      Uint32Array.from(nodes, ({ value }) => value),
    );

  const computed = nodes.map((node, i) => ({
    program: programFor([node]),
    mayBeMissing: parser.usesEventTime(written[i]),
    isLiteral: node.op === "literal",
  }));
  const statistics = parser.statistics.map(({ kind, argument }) =>
    compileStatistic(equations.graph, kind, guarded.output(argument)),
  );
  const sampled = wholeState ? allStates : statesReadBy([...computed, ...statistics], size);
  return {
    outputs: { names, sampled, computed, statistics },
    atSaves: guarded.eventModes.current(written),
    overTime: guarded.eventModes.current(parser.statistics.map(({ argument }) => argument)),
  };
}
