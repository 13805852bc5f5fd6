import type { Job } from "../job/job.js";
import type { Rung } from "../job/rung.js";
import type { Derivatives } from "../member/default-atol.js";
import type { Constants } from "../model/system/programs.js";

/** A job on one rung. */
export interface Assignment {
  readonly job: Job;
  readonly rung: Rung;
  readonly constants: Constants;
  /** The derivatives of a model that is a function. */
  readonly userFunction?: Derivatives;
}
