import { gather, rowsOf } from "../job/inputs.js";
import { Outcome } from "../job/outcome.js";
import { refuse, scatter, type Results } from "../job/results.js";
import { beyondF32, uploadValues } from "../output/device-results.js";
import type { Place } from "../schedule/place.js";
import type { Run } from "../schedule/run.js";

/** A run's results, whose values are on the host or stay on the device. */
export class ResultStore {
  readonly results: Results;

  constructor(
    private readonly run: Run,
    private readonly place: Place,
  ) {
    this.results = place.results;
  }

  get staysOnDevice(): boolean {
    return this.place.table.kept !== undefined;
  }

  /** The values of each of some members. */
  async read(members: Uint32Array): Promise<Float64Array[]> {
    const { results, run } = this;
    const { kept } = this.place.table;
    const values = kept
      ? await kept.read(this.#rowsInTable(members))
      : rowsOf(results.values, run.inputs.count, members);
    const width = values.length / members.length;
    return Array.from(members, (_, i) => values.subarray(i * width, (i + 1) * width));
  }

  /** Takes the results of some members from the CPU. If they stay on the device, it was a check. */
  replace(members: Uint32Array, solved: Results): void {
    const { run } = this;
    const { kept } = this.place.table;
    if (kept) {
      const inputs = gather(run.inputs, members);
      refuse(solved, inputs, beyondF32(run.job, solved), Outcome.Unkeepable, "f64");
      uploadValues(kept, this.#rowsInTable(members), solved.values);
    }
    scatter(solved, this.results, members);
  }

  #rowsInTable(members: Uint32Array): Uint32Array {
    return members.map((member) => this.place.firstRow + member);
  }
}
