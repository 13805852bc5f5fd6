import type { Inputs } from "./inputs.js";
import type { Job } from "./job.js";
import type { Precision } from "./precision.js";

export interface Progress {
  /** Members whose result is final. */
  readonly finished: number;
  readonly total: number;
  /** The share of the run that is done, from 0 to 1, members under way included. It never falls. */
  readonly fraction: number;
  readonly phase: "compiling" | "solving" | "auditing";
}

/** How a job is to be run: the options of these names. None of it reaches a member's steps. */
export interface Settings {
  readonly backend: "auto" | "gpu" | "cpu";
  readonly precision: Precision | "auto";
  readonly linearSolver: "auto" | "sparse" | "dense";
  readonly audit: boolean | "all";
  readonly chunkSize: number;
  readonly keep: "cpu" | "gpu";
  readonly firstMember: number;
  /** 0 where it is not given. */
  readonly ensembleSize: number;
  readonly cancelPrevious: boolean;
  readonly memoryBudget?: number;
  readonly workers?: number;
  readonly device?: GPUDevice;
  readonly onProgress?: (progress: Progress) => void;
  readonly signal?: AbortSignal;
}

/** A call whose options have been checked. */
export interface Request {
  readonly job: Job;
  readonly inputs: Inputs;
  readonly settings: Settings;
}
