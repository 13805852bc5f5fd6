import { test } from "vitest";
import { emep, emepMembers } from "../support/emep.js";
import { published } from "../support/models.js";
import { spaced } from "../support/numbers.js";
import { expectFewerReadbacks } from "./streaks.js";

test("sixteen steps a round save most of EMEP's readbacks", () =>
  expectFewerReadbacks(emep, { members: emepMembers(12), rtol: 1e-4, atol: 1 }));

test.each([1e-4, 1e-7])("and of Van der Pol's at rtol %d", (rtol) => {
  const { spec, tolerances } = published("van-der-pol", rtol);
  return expectFewerReadbacks(spec, { ...tolerances, members: { mu: spaced(900, 1150, 60) } });
});
