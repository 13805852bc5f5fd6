import { expect, test } from "vitest";
import { spread, variedInputs } from "../../src/bench/workload.js";
import { decay } from "./decay.js";

test("an ensemble varies the parameters, or else the states, and a member does not depend on its size", () => {
  expect(variedInputs(decay)).toEqual([["k", 2]]);
  expect(variedInputs(decay, ["k"])).toEqual([["y", 3]]);
  const members = spread([["k", 2]], 1.5);
  const { k } = members(1000);
  expect(k.subarray(0, 4)).toEqual(members(4).k);
  expect([k[0], Math.min(...k), Math.max(...k)]).toEqual([
    2,
    expect.closeTo(2 / 1.5, 1),
    expect.closeTo(3, 1),
  ]);
});
