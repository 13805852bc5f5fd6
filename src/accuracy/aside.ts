import { gather } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import type { Results } from "../job/results.js";
import type { Run } from "../schedule/run.js";
import { PrecisionSolver } from "./solve-in-precision.js";

/**
 * Some of a run's members, solved in f64 on the spare cores while the run goes on with the device.
 * Their results lie apart until the run comes to need them, so their timing changes nothing.
 */
export class Aside {
  readonly results: Promise<Results>;
  isFinished = false;
  /** The members that are solved, with the shares of those under way. */
  progress = 0;
  private readonly stopper = new AbortController();

  constructor(
    run: Run,
    job: Job,
    readonly members: Uint32Array,
    onProgress?: () => void,
  ) {
    const inputs = gather(run.inputs, members);
    const own = run.beside(inputs, this.stopper.signal, ({ fraction }) => {
      this.progress = fraction * members.length;
      onProgress?.();
    });
    this.results = new PrecisionSolver(own, undefined).solveInF64(job, inputs);
    const finish = (): void => {
      this.isFinished = true;
      this.progress = members.length;
    };
    // A failure is met by whoever needs the results.
    this.results.then(finish, finish);
  }

  stop(): void {
    if (!this.isFinished) this.stopper.abort();
  }
}
