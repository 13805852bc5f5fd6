// A checked run, as plain data that can be sent to a worker.
import type { BatchSettings } from "../backends/interface.js";
import type { Scheme } from "../method/scheme.js";
import type { Program } from "../model/expressions/program.js";

export type Statistic = "value" | "max" | "min" | "average";

export interface Computed {
  readonly statistic: Statistic;
  readonly program: Program;
  /** Values that pass through zero where the expression jumps or kinks, inner ones first. */
  readonly borders: readonly Program[];
}

/** The columns of the result. */
export interface Outputs {
  readonly names: readonly string[];
  /** The states that the back end delivers. */
  readonly sampled: Uint32Array;
  /** How each column follows from them; none when they are the columns. */
  readonly computed: readonly Computed[] | undefined;
}

/** What all members of a run share. */
export interface Job {
  readonly states: number;
  /** The value of each parameter where a member has none of its own. */
  readonly parameters: Float64Array;
  readonly initial: Program;
  /** Initial values given in place of the model's, by state. */
  readonly sharedStates: readonly (readonly [number, number])[];
  readonly switches: Program;
  /** Ascending. */
  readonly breakpoints: Float64Array;
  readonly rtol: number;
  /** One for each state; none when each member's own scale decides, with the help of `probe`. */
  readonly atol: Float64Array | undefined;
  readonly probe: Program | undefined;
  /** Ascending; none for the end of each member's span. */
  readonly saveTimes: Float64Array | undefined;
  /** The position in the result of each of `saveTimes`. */
  readonly savePlaces: Uint32Array;
  readonly outputs: Outputs;
  /** Whether each member's history is kept at the end, to go on from. */
  readonly live: boolean;
  /** None when each member chooses. */
  readonly order: number | undefined;
  readonly choice: 1 | 2;
  readonly fixedStep: number | undefined;
  readonly firstStep: number | undefined;
  readonly maxStep: number;
  /** The widest spacing of a step's nodes, as a share of the span. */
  readonly maxSpacing: number;
  readonly maxSteps: number;
}

/** One input that differs between members. */
export interface Column {
  readonly kind: "parameter" | "state";
  readonly index: number;
  readonly values: Float64Array;
}

/** What tells the members apart. */
export interface Inputs {
  readonly count: number;
  readonly columns: readonly Column[];
  readonly start: number | Float64Array;
  readonly end: number | Float64Array;
  /** For a live ensemble that has begun: a row of carry.ts for each member. */
  readonly carry?: Float64Array;
}

/** A step of the ladder: an arithmetic, a way to factorise, and the schemes that run on them. */
export interface Rung {
  readonly precision: "f32" | "df64" | "f64";
  readonly pivoted: boolean;
  readonly schemes: readonly Scheme[];
  /** Whether a member whose fixed pivots are too small can be handed to a pivoted rung. If not, it takes smaller steps. */
  readonly canPivot: boolean;
  /** Whether a member that makes no headway can be handed to the CPU. */
  readonly canHandOver: boolean;
}

export function batchSettingsOf({ rtol, fixedStep, outputs }: Job): BatchSettings {
  return { rtol, persistent: fixedStep !== undefined, sampled: outputs.sampled };
}

export function valueOf(input: number | Float64Array, member: number): number {
  return typeof input === "number" ? input : input[member];
}

/** Some members' rows of an array that has equally long rows for `count` members. */
export function rowsOf(values: Float64Array, count: number, members: Uint32Array): Float64Array {
  const width = values.length / count || 0;
  const rows = new Float64Array(members.length * width);
  for (let i = 0; i < members.length; i++)
    for (let j = 0; j < width; j++) rows[i * width + j] = values[members[i] * width + j];
  return rows;
}

/** The inputs of some members, as an ensemble of their own. */
export function gather(inputs: Inputs, members: Uint32Array): Inputs {
  const pick = (values: Float64Array): Float64Array => rowsOf(values, inputs.count, members);
  const [start, end] = [inputs.start, inputs.end].map((input) =>
    typeof input === "number" ? input : pick(input),
  );
  return {
    count: members.length,
    columns: inputs.columns.map((column) => ({ ...column, values: pick(column.values) })),
    start,
    end,
    carry: inputs.carry && pick(inputs.carry),
  };
}

// A pass over the members runs once, so mostly unoptimised, where a plain loop is several times as fast as `map` or `filter`.
export function allMembers(count: number): Uint32Array {
  const members = new Uint32Array(count);
  for (let i = 0; i < count; i++) members[i] = i;
  return members;
}

export function membersWhere(members: Uint32Array, test: (member: number) => boolean): Uint32Array {
  const found = new Uint32Array(members.length);
  let count = 0;
  for (let i = 0; i < members.length; i++) if (test(members[i])) found[count++] = members[i];
  return found.slice(0, count);
}
