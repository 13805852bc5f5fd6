// The ensembles on which the CPU back end meets its peers.
import { loadMechanism } from "../../scripts/kpp/mechanisms.js";
import { cycled, spread, withOptions } from "../../src/bench/workload.js";
import * as problems from "../harness/problems.js";

export interface Course extends problems.Titled {
  /** How many distinct members it has. A timed run repeats them to fill its time. */
  readonly sample: number;
  /** atol over rtol. */
  readonly floor: number;
}

/** A mechanism's temperatures lie within this factor of its own. */
export const WIDEST = 1.03;

function courseOf(problem: problems.Titled, sample: number, floor: number): Course {
  const atol = floor * problem.options.rtol;
  return {
    ...withOptions(problem, { backend: "cpu", workers: 1, audit: false, atol }),
    title: problem.title,
    members: cycled(problem.members(sample)),
    sample,
    floor,
  };
}

export const robertson = courseOf(problems.robertson, 64, 1e-6);
export const pollution = courseOf(problems.pollution, 64, 1e-4);
export const emep = courseOf(problems.emep, 16, 1e4);

/** Like EMEP, these are in molecules/cm³. */
export async function mechanism(
  folder: string,
  title: "saprc99" | "mcm_isoprene",
): Promise<Course> {
  const { model } = await loadMechanism(folder, title);
  const members = spread([["TEMP", model.spec.parameters?.TEMP as number]], WIDEST);
  return courseOf({ ...problems.emep, title, model, members }, 8, emep.floor);
}
