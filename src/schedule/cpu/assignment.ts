import { CpuBatch, type CpuProgram } from "../../backends/cpu/batch.js";
import type { System } from "../../model/system/system.js";
import { batchSettingsOf } from "../../job/job.js";
import type { Assignment } from "../lockstep.js";

/** Everything that a thread needs to solve members on the CPU. */
export interface CpuAssignment extends Assignment {
  readonly program: CpuProgram;
}

export function cpuBatchFor(
  { job, rung, program }: CpuAssignment,
  functions?: System["functions"],
): CpuBatch {
  return new CpuBatch(program, { ...batchSettingsOf(job), pivoted: rung.pivoted, functions });
}
