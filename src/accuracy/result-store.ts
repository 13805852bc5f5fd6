import type { KeptResults } from "../backends/gpu/runtime/kept.js";
import { gather, rowsOf } from "../job/inputs.js";
import { Outcome } from "../job/outcome.js";
import { createResults, refuse, scatter, type Results } from "../job/results.js";
import { beyondF32, uploadValues } from "../output/device-results.js";
import type { Run } from "../schedule/run.js";

/** A run's results, whose values are on the host or stay on the device. */
export class ResultStore {
  readonly results: Results;

  constructor(
    private readonly run: Run,
    private readonly kept: KeptResults | undefined,
  ) {
    this.results = createResults(run.job, run.inputs.count, !kept);
  }

  get staysOnDevice(): boolean {
    return this.kept !== undefined;
  }

  /** The values of each of some members. */
  async read(members: Uint32Array): Promise<Float64Array[]> {
    const { kept, results, run } = this;
    const values = kept
      ? await kept.read(members)
      : rowsOf(results.values, run.inputs.count, members);
    const width = values.length / members.length;
    return Array.from(members, (_, i) => values.subarray(i * width, (i + 1) * width));
  }

  /** Takes the results of some members from a checking run on the CPU, which has a row for each. */
  replace(members: Uint32Array, solved: Results): void {
    const { kept, run } = this;
    if (kept) {
      const inputs = gather(run.inputs, members);
      refuse(solved, inputs, beyondF32(run.job, solved), Outcome.Unkeepable, "f64");
      uploadValues(kept, members, solved.values);
    }
    scatter(solved, this.results, members);
  }
}
