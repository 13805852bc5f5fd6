import { checkObject } from "../model/check.js";
import { InputError, show } from "../model/errors.js";
import { Level, schedule, type Graph, type Node } from "../model/expressions/graph.js";
import { isComparison } from "../model/expressions/operations.js";
import { parseExpression } from "../model/expressions/parse.js";
import { programFor } from "../model/expressions/program.js";
import type { System } from "../model/system/system.js";
import { tokenize } from "../model/expressions/tokens.js";
import { allIndices } from "../job/indices.js";
import type { Outputs, Statistic } from "../job/job.js";

const STATISTICS: readonly string[] = ["max", "min", "average"];

function checkOutput(value: unknown, place: string): { statistic: Statistic; text: string } {
  if (typeof value === "string") return { statistic: "value", text: value };
  const entries = typeof value === "object" && value !== null ? Object.entries(value) : [];
  if (
    entries.length !== 1 ||
    !STATISTICS.includes(entries[0][0]) ||
    typeof entries[0][1] !== "string"
  ) {
    throw new InputError(
      place,
      `must be an expression in quotes, or one of { max: "…" }, { min: "…" } and { average: "…" }, but is ${show(value)}.`,
    );
  }
  return { statistic: entries[0][0] as Statistic, text: entries[0][1] };
}

function bordersOf(graph: Graph, output: Node): Node[] {
  const borders = schedule([output]).flatMap(({ op, args: [a, b], level }) => {
    if (level <= Level.Member) return [];
    if (isComparison(op) || op === "min" || op === "max") return [graph.apply("sub", a, b)];
    if (op === "floor") return [graph.apply("sin", graph.apply("mul", graph.literal(Math.PI), a))];
    return op === "abs" ? [a] : [];
  });
  return [...new Set(borders)];
}

/** The columns of a run's result. With `wholeState`, the back end delivers every state even if fewer are reported. */
export function checkOutputs(
  given: unknown,
  system: System,
  states: readonly string[],
  wholeState: boolean,
): Outputs {
  if (given === undefined)
    return { names: states, sampled: allIndices(system.size), computed: undefined };
  const entries = Object.entries(checkObject(given, "outputs"));
  if (entries.length === 0) throw new InputError("outputs", "must name at least one output.");
  const { graph, scope } = system.equations;
  const columns = entries.map(([name, value]) => {
    const { statistic, text } = checkOutput(value, `outputs.${name}`);
    return { statistic, node: parseExpression(tokenize(text, `outputs.${name}`), graph, scope) };
  });
  const names = entries.map(([name]) => name);
  if (
    !wholeState &&
    columns.every(({ statistic, node }) => statistic === "value" && node.op === "state")
  ) {
    return {
      names,
      sampled: Uint32Array.from(columns, ({ node }) => node.value),
      computed: undefined,
    };
  }
  const computed = columns.map(({ statistic, node }) => ({
    statistic,
    program: programFor([node]),
    borders:
      statistic === "value" ? [] : bordersOf(graph, node).map((border) => programFor([border])),
  }));
  const used = new Set(
    computed.flatMap(({ program }) =>
      program.filter(({ op }) => op === "state").map(({ value }) => value),
    ),
  );
  return {
    names,
    sampled: wholeState ? allIndices(system.size) : Uint32Array.from(used),
    computed,
  };
}
