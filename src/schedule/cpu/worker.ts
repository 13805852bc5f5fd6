// The script of a CPU worker. It is bundled into a string, so no file of its own has to be served.
import { allIndices } from "../../job/indices.js";
import type { Inputs } from "../../job/inputs.js";
import type { Job } from "../../job/job.js";
import { RESULT_ARRAYS, createResults } from "../../job/results.js";
import type { Lockstep } from "../lockstep.js";
import { Queue } from "../queue.js";
import { cpuLockstepFor, type CpuAssignment } from "./assignment.js";

let job: Job;
let lockstep: Lockstep;

function takeAssignment(assignment: CpuAssignment): void {
  job = assignment.job;
  lockstep = cpuLockstepFor(assignment);
  self.postMessage(null);
}

function solveShare(inputs: Inputs): void {
  const results = createResults(job, inputs.count);
  lockstep.serve(new Queue(inputs, results, allIndices(inputs.count)));
  let busy = true;
  while (busy) busy = lockstep.round();
  self.postMessage(results, { transfer: RESULT_ARRAYS.map((name) => results[name].buffer) });
}

self.onmessage = ({ data }: MessageEvent<CpuAssignment | Inputs>): void => {
  if ("job" in data) takeAssignment(data);
  else solveShare(data);
};
