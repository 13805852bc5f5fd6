// The package as a browser sees it. Node has an entry of its own, with the same exports.
/// <reference types="@webgpu/types" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />
import { browser } from "./browser.js";
import { solversOn } from "./api/solver.js";

export { InputError } from "./model/errors.js";
export { withFactors } from "./model/factors.js";
export { defineModel } from "./model/system/system.js";
export type {
  AbsoluteTolerance,
  EventSpec,
  Expression,
  Model,
  ModelFunction,
  ModelSpec,
  Reaction,
  SpeciesSpec,
  TableSpec,
} from "./model/spec.js";
export type {
  Adapter,
  AdvanceOptions,
  Audit,
  DeviceResults,
  Firing,
  LiveEnsemble,
  LiveOptions,
  MemberResult,
  Output,
  Precision,
  Progress,
  Result,
  SolveOptions,
  Solver,
  Status,
  Work,
} from "./api/types.js";

export const { solve, createSolver } = solversOn(browser);
