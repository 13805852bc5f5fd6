// The ensembles that the benchmark solves.
import { readFileSync } from "node:fs";
import Papa from "papaparse";
import {
  cycled,
  spread,
  variedInputs,
  type Members,
  type Workload,
} from "../src/bench/workload.js";
import { defineModel, solve, type SolveOptions } from "../src/node/index.js";
import { problems, type ProblemName } from "../src/problems/index.js";

export const RTOL = 1e-4;

export interface Titled extends Workload {
  readonly title: string;
}

export interface Problem extends Titled {
  readonly name: ProblemName;
  /** How its members differ. */
  readonly about: string;
}

function emepSweep(): Members {
  const text = readFileSync(new URL("../test/data/emep-members.csv", import.meta.url), "utf8");
  const { data } = Papa.parse<Record<string, number>>(text, {
    header: true,
    dynamicTyping: true,
    skipEmptyLines: true,
  });
  return cycled(
    Object.fromEntries(Object.keys(data[0]).map((name) => [name, data.map((row) => row[name])])),
  );
}

function problem(
  name: ProblemName,
  title: string,
  about: string,
  members: Members | number,
  options: SolveOptions = {},
): Problem {
  const model = defineModel(problems[name].spec);
  return {
    name,
    title,
    about,
    solve,
    model,
    options: { rtol: RTOL, atol: model.spec.atol ?? RTOL, ...options },
    members: typeof members === "number" ? spread(variedInputs(model), members) : members,
  };
}

export const robertson = problem(
  "robertson",
  "Robertson",
  "to t = 1e5 with atol 1e-10; each rate constant up to 2 times larger or smaller",
  2,
  { span: [0, 1e5], atol: 1e-10 },
);
export const pollution = problem(
  "pollution",
  "Pollution",
  "each rate constant up to 2 times larger or smaller",
  2,
);
export const emep = problem(
  "emep",
  "EMEP",
  "the sweep of `test/data/emep-members.csv`, repeated",
  emepSweep(),
);
export const beam = problem(
  "beam",
  "Beam",
  "the force up to 1.2 times larger or smaller, as the dense case",
  1.2,
);

/** The Test Set's tolerances for a run that aims at so many digits. */
export function aimingAt<T extends Workload>(base: T, digits: number): T {
  const rtol = 10 ** -digits;
  return { ...base, options: { ...base.options, rtol, atol: base.model.spec.atol ?? rtol } };
}
