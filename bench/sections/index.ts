import type { Section } from "../harness/section.js";
import { checkpoints } from "./checkpoints.js";
import { coldStart } from "./cold-start.js";
import { controller } from "./controller.js";
import { counts } from "./counts.js";
import { curves } from "./curves.js";
import { cvode } from "./cvode.js";
import { gpuCvode } from "./gpu-cvode.js";
import { gpuJs } from "./gpu-js.js";
import { kpp } from "./kpp.js";
import { latency } from "./latency.js";
import { responsiveness } from "./responsiveness.js";
import { scaling } from "./scaling.js";
import { sparse } from "./sparse.js";
import { throughput } from "./throughput.js";
import { workers } from "./workers.js";

/** In the order of the run and the page. Throughput is first, since it times the compiling. */
export const SECTIONS: readonly Section[] = [
  throughput,
  cvode,
  kpp,
  curves,
  workers,
  scaling,
  checkpoints,
  coldStart,
  counts,
  controller,
  latency,
  responsiveness,
  sparse,
  gpuCvode,
  gpuJs,
];
