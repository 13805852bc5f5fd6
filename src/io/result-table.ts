// The columns of a result file, whatever its format. There is a row for each member and saved time.
import { valueOf } from "../job/inputs.js";
import type { Plan } from "../uq/plan.js";
import type { Chunk, Rows } from "../uq/types.js";
import { LEADING_COLUMNS, columnNames, reportedNames } from "./column-names.js";

export interface ResultTable {
  /** The leading columns, the inputs, and the outputs. */
  readonly header: readonly string[];
  readonly times: number;
  readonly outputs: number;
  timeOf(member: number, time: number): number;
  /** A chunk's rows, with the columns that are the same at all of a member's times. */
  open(chunk: Chunk): Omit<Rows, "inputs"> & { readonly inputs: readonly Float64Array[] };
}

/**
 * `others` are columns of a members file that are not the model's, such as the end of each member's
 * span.
 */
function headerOf({ model, study, design, outputs }: Plan, others: readonly string[]): string[] {
  const reported = new Set(reportedNames(model));
  const isState = (output: string): boolean =>
    reported.has(output) && (study.outputs?.[output] ?? output) === output;
  const computed = outputs.filter((output) => !isState(output));
  const names = columnNames(model, [...others, ...computed]);
  const inputNames = design.inputs.map(({ name }) => names.inputs.get(name) ?? name);
  const otherNames = names.others.slice(0, others.length);
  const computedNames = names.others.slice(others.length);
  const outputNames = outputs.map((output) =>
    isState(output)
      ? (names.states.get(output) as string)
      : computedNames[computed.indexOf(output)],
  );
  return [...LEADING_COLUMNS, ...inputNames, ...otherNames, ...outputNames];
}

/**
 * `others` are columns of a members file that are not the model's, such as the end of each member's
 * span.
 */
export function resultTable(
  plan: Plan,
  others: ReadonlyMap<string, Float64Array> = new Map(),
): ResultTable {
  const { study, design, times, outputs, span } = plan;
  return {
    header: headerOf(plan, [...others.keys()]),
    times: times.length,
    outputs: outputs.length,
    timeOf: (member, time) => (study.saveAt ? times[time] : valueOf(span.end, member)),
    open({ first, count, rows }) {
      if (!rows) throw new Error("The study kept no rows to write.");
      const inputs = design.inputs.map(({ name }) => rows.inputs[name]);
      for (const column of others.values()) inputs.push(column.subarray(first, first + count));
      return { ...rows, inputs };
    },
  };
}
