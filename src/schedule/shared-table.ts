import type { KeptResults } from "../backends/gpu/runtime/kept.js";
import type { Inputs } from "../job/inputs.js";
import type { Request } from "../job/request.js";
import { RESULT_ARRAYS, createResults, type Results } from "../job/results.js";
import type { Table } from "./place.js";

/** A table whose places are taken by one chunk after another. */
export class SharedTable implements Table {
  readonly inputs: Inputs;
  readonly results: Results;
  /** The first rows of the free places. The last goes next, so spare ones are never touched. */
  private readonly free: number[];

  /** Every chunk has the job of this one, and inputs of the same form. */
  constructor(
    { job, inputs }: Request,
    places: number,
    readonly rowsInPlace: number,
    readonly kept: KeptResults | undefined,
  ) {
    const count = places * rowsInPlace;
    const timeLike = (time: Inputs["start"]): Inputs["start"] =>
      typeof time === "number" ? time : new Float64Array(count);
    this.inputs = {
      count,
      columns: inputs.columns.map((column) => ({ ...column, values: new Float64Array(count) })),
      start: timeLike(inputs.start),
      end: timeLike(inputs.end),
    };
    this.results = createResults(job, count, !kept);
    this.free = Array.from({ length: places }, (_, place) => place * rowsInPlace).reverse();
  }

  /** Copies a chunk's inputs to a free place, and gives that place's first row. */
  enter(inputs: Inputs): number {
    const firstRow = this.free.pop();
    if (firstRow === undefined) throw new Error("More chunks are in flight than have places.");
    for (const [i, { values }] of inputs.columns.entries())
      this.inputs.columns[i].values.set(values, firstRow);
    for (const end of ["start", "end"] as const) {
      const times = this.inputs[end];
      if (typeof times !== "number") times.set(inputs[end] as Float64Array, firstRow);
    }
    return firstRow;
  }

  /** A view of some rows. */
  resultsAt(firstRow: number, count: number): Results {
    const views = RESULT_ARRAYS.map((name) => {
      const width = this.results[name].length / this.inputs.count;
      return [name, this.results[name].subarray(firstRow * width, (firstRow + count) * width)];
    });
    return { ...this.results, ...Object.fromEntries(views) };
  }

  leave(firstRow: number): void {
    this.free.push(firstRow);
  }
}
