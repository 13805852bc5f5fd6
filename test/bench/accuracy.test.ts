import { expect, test } from "vitest";
import { judgeFor } from "../../src/bench/accuracy.js";
import { cycled } from "../../src/bench/workload.js";
import { solve } from "../../src/node/index.js";
import { decay } from "./decay.js";

test("digits are those against the true solution, member by member", async () => {
  const k = [1, 2, 3];
  const judge = await judgeFor(
    { solve, model: decay, options: { rtol: 1e-6, atol: 1e-15 }, members: cycled({ k }) },
    3,
  );
  const errors = [1e-2, 1e-5, 1e-4];
  const values = Float64Array.from(k, (rate, i) => (rate + 1) * Math.exp(-rate) * (1 + errors[i]));
  expect(judge(values)).toEqual({ median: expect.closeTo(4), worst: expect.closeTo(2) });
  expect(judge(Float64Array.of(NaN))).toEqual({ median: 0, worst: 0 });
});
