import { expect, test } from "vitest";
import { expectRungs, inChrome } from "../support/back-ends.js";
import { emep, emepDigits, emepMembers } from "../support/emep.js";
import { mean, median } from "../support/numbers.js";
import { testAgainstCpu } from "./against-cpu.js";

test("the 64 EMEP members stay on f32 at rtol 1e-4", async ({ annotate }) => {
  const solved = await inChrome(emep, { members: emepMembers(), rtol: 1e-4, atol: 1 });
  const [digits, steps] = [
    emepDigits(solved, 1e-4),
    mean(solved.members.map((member) => member.steps)),
  ];
  await annotate(
    `mescd: worst ${Math.min(...digits).toFixed(2)}, median ${median(digits).toFixed(2)}; ${steps.toFixed(0)} steps a member`,
  );
  expectRungs(solved, "f32");
  expect(Math.min(...digits)).toBeGreaterThanOrEqual(2.5);
  expect(median(digits)).toBeGreaterThanOrEqual(3.5);
  expect(steps).toBeLessThanOrEqual(700);
});

testAgainstCpu("beam", 0.5);
// The ringing that makes the problem hard sets in after 5e-5.
testAgainstCpu("ring-modulator", 1e-4);
