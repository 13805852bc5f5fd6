import { expect, test } from "vitest";
import { partsOf } from "../../../src/backends/gpu/code/program-parts.js";
import { evaluatorOf, programFor, type Program } from "../../../src/model/expressions/program.js";
import { systemOf } from "../../../src/model/system/system.js";
import { problems } from "../../../src/problems/index.js";
import { modelOf } from "../../support/solved.js";

const { spec } = problems.emep;
const system = systemOf(modelOf(spec));

function valuesOf(programs: Program[]): Float64Array {
  const y = Float64Array.from({ length: system.size }, (_, i) => 1e8 * (i + 1));
  const out = new Float64Array(system.size);
  for (const program of programs)
    evaluatorOf(program)(40_000, y, Object.values(spec.parameters!), out);
  return out;
}

/** The most values that are kept at once. */
function mostLive(program: Program): number {
  const lastUse = [...program.keys()];
  program.forEach(({ args }, i) => args.forEach((arg) => (lastUse[arg] = i)));
  const liveAt = (now: number) => lastUse.filter((last, i) => i <= now && now < last).length;
  return Math.max(...lastUse.map((_, now) => liveAt(now)));
}

test("a program's parts store each output once, with the same bits, from fewer live values", () => {
  const whole = programFor(system.equations.rhs);
  const parts = partsOf(whole, 150);
  expect(valuesOf(parts)).toEqual(valuesOf([whole]));
  expect(parts.flat().flatMap(({ targets }) => targets)).toHaveLength(system.size);
  expect(Math.max(...parts.map(mostLive))).toBeLessThan(mostLive(whole));
  expect(partsOf(whole, whole.length)).toEqual([whole]);
});
