import { expect, test } from "vitest";
import { onGpu } from "../support/back-ends.js";
import { emep, emepDigits, emepMembers } from "../support/emep.js";
import { median } from "../support/numbers.js";
import { testAgainstCpu } from "./against-cpu.js";

test("eight EMEP members stay on df64 at rtol 1e-8", async ({ annotate }) => {
  const digits = emepDigits(
    await onGpu(emep, { members: emepMembers(8), rtol: 1e-8, atol: 1 }, "df64"),
    1e-8,
  );
  await annotate(
    `mescd: worst ${Math.min(...digits).toFixed(2)}, median ${median(digits).toFixed(2)}`,
  );
  expect(median(digits)).toBeGreaterThanOrEqual(7);
});

testAgainstCpu("beam");
testAgainstCpu("ring-modulator");
