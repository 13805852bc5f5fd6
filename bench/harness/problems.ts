// The ensembles that the benchmark solves.
import { readFileSync } from "node:fs";
import Papa from "papaparse";
import {
  cycled,
  spread,
  variedInputs,
  type Members,
  type Workload,
} from "../../src/bench/workload.js";
import { defineModel, solve, type SolveOptions } from "../../src/node/index.js";
import { problems, type ProblemName } from "../../src/problems/index.js";

export const RTOL = 1e-4;

export interface Titled extends Workload {
  readonly title: string;
}

export interface Problem extends Titled {
  readonly name: ProblemName;
  /** How its members differ. */
  readonly about: string;
}

function emepMembers(): Members {
  const text = readFileSync(new URL("../../test/data/emep-members.csv", import.meta.url), "utf8");
  const { data } = Papa.parse<Record<string, number>>(text, {
    header: true,
    dynamicTyping: true,
    skipEmptyLines: true,
  });
  return cycled(
    Object.fromEntries(Object.keys(data[0]).map((name) => [name, data.map((row) => row[name])])),
  );
}

interface Recipe extends Pick<Problem, "name" | "title" | "about"> {
  /** The members, or the largest factor by which their inputs differ from the model's. */
  readonly members: Members | { readonly widest: number };
  readonly options?: SolveOptions;
}

function problem({ members, options, ...description }: Recipe): Problem {
  const model = defineModel(problems[description.name].spec);
  return {
    ...description,
    solve,
    model,
    options: { rtol: RTOL, atol: model.spec.atol ?? RTOL, ...options },
    members: "widest" in members ? spread(variedInputs(model), members.widest) : members,
  };
}

export const robertson = problem({
  name: "robertson",
  title: "Robertson",
  about: "to t = 1e5 with atol 1e-10; each rate constant up to 2 times larger or smaller",
  members: { widest: 2 },
  options: { span: [0, 1e5], atol: 1e-10 },
});
export const pollution = problem({
  name: "pollution",
  title: "Pollution",
  about: "each rate constant up to 2 times larger or smaller",
  members: { widest: 2 },
});
export const emep = problem({
  name: "emep",
  title: "EMEP",
  about: "the members of `test/data/emep-members.csv`, repeated",
  members: emepMembers(),
});
export const beam = problem({
  name: "beam",
  title: "Beam",
  about: "the force up to 1.2 times larger or smaller; this is the one with a dense Jacobian",
  members: { widest: 1.2 },
});
