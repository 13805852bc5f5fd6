// Six stiff problems, with their published solutions, from the Test Set for IVP Solvers, release
// 2.4 (F. Mazzia, C. Magherini, University of Bari).
import type { ModelSpec } from "../model/spec.js";
import { data } from "./data.generated.js";

export type ProblemName =
  "beam" | "emep" | "pollution" | "ring-modulator" | "robertson" | "van-der-pol";

export interface Problem {
  /**
   * The model, for `defineModel`. Where it has no `atol`, the Test Set runs it with atol = rtol.
   */
  readonly spec: ModelSpec;
  /** The published state at the end of the model's span. */
  readonly reference: Readonly<Record<string, number>>;
}

const references = JSON.parse(data.references) as Record<ProblemName, Problem["reference"]>;

const names = Object.keys(references) as ProblemName[];

function problemCalled(name: ProblemName): Problem {
  return { spec: JSON.parse(data[name]) as ModelSpec, reference: references[name] };
}

export const problems = Object.fromEntries(
  names.map((name) => [name, problemCalled(name)]),
) as Readonly<Record<ProblemName, Problem>>;
