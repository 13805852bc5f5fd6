import { solve, type ModelSpec, type SolveOptions } from "../../src/index.js";
import { modelOf, plain, type Solved } from "./solved.js";

/** On the GPU, unless the options say otherwise. */
export const solveSpec = async (spec: ModelSpec, options: SolveOptions = {}): Promise<Solved> =>
  plain(await solve(modelOf(spec), { backend: "gpu", ...options }));
