import { allIndices } from "../job/indices.js";
import type { Computed, Outputs, Statistic } from "../job/job.js";
import { checkObject } from "../model/check.js";
import { InputError, show } from "../model/errors.js";
import type { Callable } from "../model/expressions/functions.js";
import { Level, schedule, type Graph, type Node } from "../model/expressions/graph.js";
import { isComparison } from "../model/expressions/operations.js";
import { parseExpression } from "../model/expressions/parse.js";
import { programFor } from "../model/expressions/program.js";
import { tokenize } from "../model/expressions/tokens.js";
import type { System } from "../model/system/system.js";

const OVER_TIME: readonly string[] = ["max", "min", "average"];

interface ParsedOutput {
  readonly statistic: Statistic;
  readonly node: Node;
  readonly written: Node;
  readonly mayBeMissing: boolean;
}

function checkOutput(value: unknown, place: string): { statistic: Statistic; text: string } {
  if (typeof value === "string") return { statistic: "value", text: value };
  const entries = typeof value === "object" && value !== null ? Object.entries(value) : [];
  const [statistic, text] = entries.length === 1 ? entries[0] : ["", undefined];
  if (!OVER_TIME.includes(statistic) || typeof text !== "string") {
    const forms =
      'an expression in quotes, or one of { max: "…" }, { min: "…" } and { average: "…" }';
    throw new InputError(place, `must be ${forms}, but is ${show(value)}.`);
  }
  return { statistic: statistic as Statistic, text };
}

/** A value that passes through zero where the operation jumps or kinks, if it ever does. */
function borderOf(graph: Graph, { op, args: [a, b], level }: Node): Node | undefined {
  if (level <= Level.Member) return undefined;
  if (isComparison(op) || op === "min" || op === "max") return graph.apply("sub", a, b);
  if (op === "floor") return graph.apply("sin", graph.apply("mul", graph.literal(Math.PI), a));
  return op === "abs" ? a : undefined;
}

function compile(graph: Graph, { statistic, node, mayBeMissing }: ParsedOutput): Computed {
  const program = programFor([node]);
  const operations = statistic === "value" ? [] : schedule([node]);
  const borders = new Set(operations.flatMap((operation) => borderOf(graph, operation) ?? []));
  const ofBorders = [...borders].map((border) => programFor([border]));
  return { statistic, program, borders: ofBorders, mayBeMissing };
}

function statesReadBy(outputs: readonly Computed[]): Uint32Array {
  const reads = outputs.flatMap(({ program }) => program.filter(({ op }) => op === "state"));
  return Uint32Array.from(new Set(reads.map(({ value }) => value)));
}

/** What an output can call besides the model's own: what its events have done. */
function functionsIn({ equations, guarded }: System): ReadonlyMap<string, Callable> {
  if (equations.events.length === 0) return equations.functions;
  return new Map<string, Callable>([
    ["count", { kind: "ofEvent", values: guarded.eventModes.counts }],
    ["time", { kind: "ofEvent", values: guarded.eventModes.times }],
    ...equations.functions,
  ]);
}

function parseEach(given: unknown, system: System): Map<string, ParsedOutput> {
  const entries = Object.entries(checkObject(given, "outputs"));
  if (entries.length === 0) throw new InputError("outputs", "must name at least one output.");
  const { graph, scope } = system.equations;
  const functions = functionsIn(system);
  const times = new Set(system.guarded.eventModes.times.values());
  const parsed = entries.map(([name, value]): [string, ParsedOutput] => {
    const place = `outputs.${name}`;
    const { statistic, text } = checkOutput(value, place);
    const written = parseExpression(tokenize(text, place), graph, scope, functions);
    const mayBeMissing = times.size > 0 && schedule([written]).some((node) => times.has(node));
    if (mayBeMissing && statistic !== "value")
      throw new InputError(
        place,
        `an event has no time until it fires, so that has no ${statistic}.`,
      );
    return [name, { statistic, written, node: system.guarded.output(written), mayBeMissing }];
  });
  return new Map(parsed);
}

export interface ParsedOutputs {
  readonly outputs: Outputs;
  /** As they are written: those that are taken at the saved times, and the others. */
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
    outputs: { names, sampled, computed: undefined },
    atSaves: [],
    overTime: [],
  });
  if (given === undefined) return plain(states, allStates);
  const byName = parseEach(given, system);
  const names = [...byName.keys()];
  const parsed = [...byName.values()];
  const isAtSaves = ({ statistic }: ParsedOutput): boolean => statistic === "value";
  const arePlainStates = parsed.every((output) => isAtSaves(output) && output.node.op === "state");
  if (arePlainStates && !wholeState)
    return plain(
      names,
      Uint32Array.from(parsed, ({ node }) => node.value),
    );

  const current = (some: ParsedOutput[]): Node[] =>
    system.guarded.eventModes.current(some.map(({ written }) => written));
  const computed = parsed.map((output) => compile(system.equations.graph, output));
  return {
    outputs: { names, sampled: wholeState ? allStates : statesReadBy(computed), computed },
    atSaves: current(parsed.filter(isAtSaves)),
    overTime: current(parsed.filter((output) => !isAtSaves(output))),
  };
}
