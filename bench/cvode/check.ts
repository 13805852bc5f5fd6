// Holds the CVODE peer to the published solutions of the built-in problems:
//
//   npx tsx bench/cvode/check.ts
import { mixedDigits } from "../../src/bench/digits.js";
import { defineModel } from "../../src/model/system/system.js";
import { problems } from "../../src/problems/index.js";
import { solveWithCvode } from "./index.js";

const RTOL = 1e-10;
/** BDF loses about half of the ten digits on Ring Modulator. A wrong equation loses them all. */
const REQUIRED_DIGITS = 4.5;
/** A wrong Jacobian costs Newton iterations and not digits. A right one stays below this. */
const MOST_SOLVES_PER_STEP = 1.6;

const rows = Object.entries(problems).flatMap(([problem, { spec, reference }]) => {
  const model = defineModel(spec);
  const atol = typeof spec.atol === "number" ? spec.atol : RTOL;
  return (["klu", "dense"] as const).map((linearSolver) => {
    const { ok, members, work } = solveWithCvode(model, { rtol: RTOL, atol, linearSolver });
    const expected = model.states.map((name) => reference[name]);
    const digits = mixedDigits(members[0].state, expected, [atol / RTOL]);
    const { steps, factorisations, solves, seconds } = work;
    const passed = ok && digits >= REQUIRED_DIGITS && solves <= MOST_SOLVES_PER_STEP * steps;
    return {
      problem,
      linearSolver,
      mescd: Number(digits.toFixed(1)),
      steps,
      factorisations,
      solves,
      ms: Number((1e3 * seconds).toFixed(1)),
      passed,
    };
  });
});
console.table(rows);
process.exitCode = rows.every(({ passed }) => passed) ? 0 : 1;
