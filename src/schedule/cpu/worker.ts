// The script of a CPU worker. It is bundled into a string, so that it needs no file of its own to be served.
import { ROWS, createResults } from "../../job/results.js";
import { cpuBatchFor, type CpuAssignment } from "./assignment.js";
import { allIndices } from "../../job/indices.js";
import type { Inputs } from "../../job/inputs.js";
import { Lockstep } from "../lockstep.js";
import { Queue } from "../queue.js";

let current: { assignment: CpuAssignment; lockstep: Lockstep };

// An assignment is answered with null, and each share of members that follows it with their results.
self.onmessage = ({ data }: MessageEvent<CpuAssignment | Inputs>): void => {
  if ("job" in data) {
    current = { assignment: data, lockstep: new Lockstep(data, cpuBatchFor(data)) };
    return self.postMessage(null);
  }
  const block = createResults(current.assignment.job, data.count);
  current.lockstep.serve(new Queue(data, block, allIndices(data.count)));
  while (current.lockstep.round());
  self.postMessage(block, { transfer: ROWS.map((part) => block[part].buffer) });
};
