// The runs behind the work-precision diagrams. They count operations, and time nothing.
import { readFileSync } from "node:fs";
import Papa from "papaparse";
import { solveWithCvode } from "../../../bench/peers/cvode/index.js";
import { mixedDigits } from "../../../src/bench/digits.js";
import { FAMILY } from "../../../src/method/index.js";
import { defineModel, solve } from "../../../src/node/index.js";
import { problems } from "../../../src/problems/index.js";
import type { Sample } from "./fit.js";

/**
 * Digits scatter from one tolerance to the next, so the problems that are quick to solve get more
 * tolerances in a decade.
 */
export const PAPER_PROBLEMS = [
  { name: "pollution", title: "Pollution", perDecade: 4 },
  { name: "beam", title: "Elastic Beam", perDecade: 1 },
  { name: "emep", title: "EMEP", perDecade: 4 },
  { name: "ring-modulator", title: "Ring Modulator", perDecade: 1 },
] as const;
export type PaperProblem = (typeof PAPER_PROBLEMS)[number];

/** −log₁₀ of the loosest and the tightest rtol, which are those of the BiMD runs. */
export const LOOSEST = 3;
export const TIGHTEST = 10;
/** Order 3 has no error estimate. */
const ORDERS = FAMILY.map(({ k }) => k).filter((k) => k > 3);
/** Auto's curve enters every ratio, so it is sampled this much more densely. */
const AUTO_DENSITY = 6;

interface Counts {
  readonly factorisations: number;
  readonly solves: number;
}

interface Outcome {
  readonly ok: boolean;
  readonly state: ArrayLike<number>;
  readonly work: Counts;
}

export interface Curves {
  readonly auto: readonly Sample[];
  readonly fixed: readonly { readonly order: number; readonly samples: readonly Sample[] }[];
  readonly bimd: readonly Sample[];
}

/** The paper's measure: the operations of dense factorisations and solves. */
function costOf({ name }: PaperProblem, { factorisations, solves }: Counts): number {
  const m = Object.keys(problems[name].spec.states).length;
  return (factorisations * 2 * m ** 3) / 3 + solves * 2 * m ** 2;
}

/** Runs a solver at each tolerance. A run that fails leaves no sample. */
async function sampleTolerances(
  problem: PaperProblem,
  perDecade: number,
  run: (rtol: number, atol: number) => Outcome | Promise<Outcome>,
): Promise<Sample[]> {
  const { spec, reference } = problems[problem.name];
  const expected = Object.keys(spec.states).map((state) => reference[state]);
  const samples: Sample[] = [];
  for (let i = LOOSEST * perDecade; i <= TIGHTEST * perDecade; i++) {
    const asked = i / perDecade;
    const rtol = Number((10 ** -asked).toPrecision(3));
    const atol = typeof spec.atol === "number" ? spec.atol : rtol;
    const { ok, state, work } = await run(rtol, atol);
    if (!ok) continue;
    const digits = mixedDigits(state, expected, [atol / rtol]);
    samples.push({ asked, digits, cost: costOf(problem, work) });
  }
  return samples;
}

function bimdCurve(problem: PaperProblem): Sample[] {
  const text = readFileSync(new URL("../../../bench/data/bimd-work.csv", import.meta.url), "utf8");
  const { data } = Papa.parse<Counts & { problem: string; rtol: number; mescd: number }>(text, {
    header: true,
    dynamicTyping: true,
  });
  return data
    .filter((row) => row.problem === problem.name)
    .map((row) => ({
      asked: -Math.log10(row.rtol),
      digits: row.mescd,
      cost: costOf(problem, row),
    }));
}

export function cvodeCurve(problem: PaperProblem): Promise<Sample[]> {
  const model = defineModel(problems[problem.name].spec);
  return sampleTolerances(problem, problem.perDecade, (rtol, atol) => {
    const { ok, members, work } = solveWithCvode(model, { rtol, atol, linearSolver: "dense" });
    return { ok, state: members[0].state, work };
  });
}

export async function curvesOf(problem: PaperProblem): Promise<Curves> {
  const model = defineModel(problems[problem.name].spec);
  const ours = (order: number | "auto", perDecade: number): Promise<Sample[]> =>
    sampleTolerances(problem, perDecade, async (rtol, atol) => {
      const { ok, values, work } = await solve(model, {
        rtol,
        atol,
        order,
        backend: "cpu",
        audit: false,
      });
      return { ok, state: values, work };
    });
  const fixed = [];
  for (const order of ORDERS) fixed.push({ order, samples: await ours(order, problem.perDecade) });
  return {
    auto: await ours("auto", AUTO_DENSITY * problem.perDecade),
    fixed,
    bimd: bimdCurve(problem),
  };
}
