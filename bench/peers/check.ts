// Holds the peers to the published solutions of the built-in problems:
//
//   npx tsx bench/peers/check.ts
import { mixedDigits } from "../../src/bench/digits.js";
import { defineModel } from "../../src/model/system/system.js";
import { problems } from "../../src/problems/index.js";
import { solveWithCvode } from "./cvode/index.js";
import { solveWithRodas4 } from "./rodas4/index.js";

const RTOL = 1e-10;
/** BDF loses about half of the ten digits on Ring Modulator. A wrong equation loses them all. */
const REQUIRED_DIGITS = 4.5;
/** A wrong Jacobian costs CVODE Newton iterations, not digits. A right one stays below this. */
const MOST_SOLVES_PER_STEP = 1.6;

const rows = Object.entries(problems).flatMap(([problem, { spec, reference }]) => {
  const model = defineModel(spec);
  const atol = typeof spec.atol === "number" ? spec.atol : RTOL;
  const options = { rtol: RTOL, atol };
  const results = {
    klu: solveWithCvode(model, { ...options, linearSolver: "klu" }),
    dense: solveWithCvode(model, { ...options, linearSolver: "dense" }),
    rodas4: solveWithRodas4(model, options),
  };
  return Object.entries(results).map(([solver, { ok, members, work }]) => {
    const expected = model.states.map((name) => reference[name]);
    const digits = mixedDigits(members[0].state, expected, [atol / RTOL]);
    const { steps, factorisations, solves, seconds } = work;
    const converges = solver === "rodas4" || solves <= MOST_SOLVES_PER_STEP * steps;
    const passed = ok && digits >= REQUIRED_DIGITS && converges;
    return {
      problem,
      solver,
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
