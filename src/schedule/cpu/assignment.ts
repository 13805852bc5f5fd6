import { CpuBatch, type CpuProgram } from "../../backends/cpu/batch.js";
import { batchSettingsOf } from "../../job/job.js";
import type { System } from "../../model/system/system.js";
import type { Assignment } from "../assignment.js";
import { Lockstep } from "../lockstep.js";

/** Everything that a thread needs to solve members on the CPU. It can be sent to a worker. */
export interface CpuAssignment extends Assignment {
  readonly program: CpuProgram;
}

export function cpuLockstepFor(
  assignment: CpuAssignment,
  functions?: System["functions"],
): Lockstep {
  const { job, rung, program } = assignment;
  const settings = { ...batchSettingsOf(job), pivoted: rung.pivoted, functions };
  const batch = new CpuBatch(program, settings);
  return new Lockstep({ ...assignment, userFunction: functions?.rhs }, [batch]);
}
