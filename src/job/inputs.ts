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
  /** The ends of the span: the same for all members, or one for each. */
  readonly start: number | Float64Array;
  readonly end: number | Float64Array;
  /** For a live ensemble that has begun: a row of live-row.ts for each member. */
  readonly liveRows?: Float64Array;
}

export function valueOf(input: number | Float64Array, member: number): number {
  return typeof input === "number" ? input : input[member];
}

/** Some members' rows of an array that has equally long rows for `count` members. */
export function rowsOf(
  values: ArrayLike<number>,
  count: number,
  members: Uint32Array,
): Float64Array {
  const width = values.length / count || 0;
  const rows = new Float64Array(members.length * width);
  for (let i = 0; i < members.length; i++) {
    for (let j = 0; j < width; j++) rows[i * width + j] = values[members[i] * width + j];
  }
  return rows;
}

/** The inputs of some members, as an ensemble of their own. */
export function gather(inputs: Inputs, members: Uint32Array): Inputs {
  const { count, columns, start, end, liveRows } = inputs;
  const pick = (values: Float64Array): Float64Array => rowsOf(values, count, members);
  return {
    count: members.length,
    columns: columns.map((column) => ({ ...column, values: pick(column.values) })),
    start: typeof start === "number" ? start : pick(start),
    end: typeof end === "number" ? end : pick(end),
    liveRows: liveRows && pick(liveRows),
  };
}

/** Whether one of some inputs gives this state or parameter. */
export function isAmong(
  inputs: readonly Pick<Column, "kind" | "index">[],
  { isState, index }: { readonly isState: boolean; readonly index: number },
): boolean {
  return inputs.some((input) => input.index === index && (input.kind === "state") === isState);
}
