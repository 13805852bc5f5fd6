import { allIndices } from "../job/indices.js";
import type { Computed, Outputs, Statistic } from "../job/job.js";
import { checkObject } from "../model/check.js";
import { InputError, show } from "../model/errors.js";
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

function compile(graph: Graph, { statistic, node }: ParsedOutput): Computed {
  const program = programFor([node]);
  const operations = statistic === "value" ? [] : schedule([node]);
  const borders = new Set(operations.flatMap((operation) => borderOf(graph, operation) ?? []));
  return { statistic, program, borders: [...borders].map((border) => programFor([border])) };
}

function statesReadBy(outputs: readonly Computed[]): Uint32Array {
  const reads = outputs.flatMap(({ program }) => program.filter(({ op }) => op === "state"));
  return Uint32Array.from(new Set(reads.map(({ value }) => value)));
}

/**
 * The columns of a run's result. With `wholeState`, the back end delivers every state regardless.
 */
export function parseOutputs(
  given: unknown,
  system: System,
  states: readonly string[],
  wholeState: boolean,
): Outputs {
  const allStates = allIndices(system.size);
  if (given === undefined) return { names: states, sampled: allStates, computed: undefined };
  const entries = Object.entries(checkObject(given, "outputs"));
  if (entries.length === 0) throw new InputError("outputs", "must name at least one output.");

  const { graph, scope } = system.equations;
  const names = entries.map(([name]) => name);
  const parsed = entries.map(([name, value]): ParsedOutput => {
    const place = `outputs.${name}`;
    const { statistic, text } = checkOutput(value, place);
    const written = parseExpression(tokenize(text, place), graph, scope);
    return { statistic, node: system.guarded.output(written) };
  });
  const arePlainStates = parsed.every(
    ({ statistic, node }) => statistic === "value" && node.op === "state",
  );
  if (arePlainStates && !wholeState) {
    const sampled = Uint32Array.from(parsed, ({ node }) => node.value);
    return { names, sampled, computed: undefined };
  }
  const computed = parsed.map((output) => compile(graph, output));
  return { names, sampled: wholeState ? allStates : statesReadBy(computed), computed };
}
