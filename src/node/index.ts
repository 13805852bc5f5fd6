// The package as Node sees it: the same exports as in a browser, with Dawn for the GPU and Node's
// own threads.
import { solversOn } from "../api/solver.js";
import { node } from "./platform.js";

export * from "../index.js";

export const { solve, createSolver } = solversOn(node);
