import { createSolver } from "../../src/index.js";
import { modelOf } from "./solved.js";
import { scenarios, type Open } from "./scenarios.js";

const open: Open = (spec, defaults) => createSolver(modelOf(spec), { backend: "gpu", ...defaults });

export const play = (name: keyof typeof scenarios, args: unknown[]): Promise<unknown> =>
  Reflect.apply(scenarios[name], undefined, [open, ...args]);
