import { describe, expect, test } from "vitest";
import type { ModelSpec } from "../../src/index.js";
import { BACK_ENDS, onCpu } from "../support/back-ends.js";
import { emep, emepDigits, emepMembers } from "../support/emep.js";
import { median, worstError } from "../support/numbers.js";

const DAY = 86_400;

/**
 * Every derivative is a polynomial between its jumps, so a solver that stops at each is exact, and
 * one that steps over any is not.
 */
const switched: ModelSpec = {
  parameters: { tOff: 1 },
  states: { dose: 0, days: 0, ramp: 0 },
  derivatives: { dose: "t < tOff ? 2 : -1", days: "floor(t/86400)", ramp: "max(t - tOff, 0)" },
  atol: 1,
};

function switchedAt(t: number, tOff: number): number[] {
  const [on, days] = [Math.min(t, tOff), Math.floor(t / DAY)];
  return [
    2 * on - (t - on),
    (DAY * days * (days - 1)) / 2 + days * (t - days * DAY),
    (t - on) ** 2 / 2,
  ];
}

describe.each(BACK_ENDS)("jumps on the %s", (_, solve) => {
  const end = 4.5 * DAY;
  const tOff = [1234.5, DAY, DAY * (1 + 2 ** -52), 4 * DAY + 0.01, 0, 1e9];

  test("are found in the model, for each member's own parameters", async () => {
    const { members } = await solve(switched, { span: [0, end], members: { tOff } });
    members.forEach(({ values, rejected }, i) => {
      expect(
        worstError(values, switchedAt(end, tOff[i]), (exact) => 1 + Math.abs(exact)),
      ).toBeLessThan(1e-5);
      expect(rejected).toBe(0);
    });
  });

  test("are found backward too", async () => {
    const [dose, days, ramp] = switchedAt(end, 3.7 * DAY);
    const { values, work } = await solve(switched, {
      span: [end, 3.9 * DAY - DAY],
      set: { tOff: 3.7 * DAY, dose, days, ramp: 2 * ramp },
    });
    const exact = switchedAt(2.9 * DAY, 3.7 * DAY);
    expect(worstError(values, [exact[0], exact[1], ramp], Math.abs)).toBeLessThan(1e-5);
    expect(work.rejected).toBe(0);
  });
});

test("a given breakpoint serves a function, whose jumps cannot be found, with f taken on each piece's own side", async () => {
  const pulse: ModelSpec = {
    states: { y: 0 },
    derivatives: (t, _y, _p, out) => void (out[0] = t > 7.5 && t <= 7.501 ? 1000 : 0),
  };
  const { values, work } = await onCpu(pulse, {
    span: [0, 100],
    breakpoints: [7.501, 7.5, 7.5, 200],
  });
  expect(values[0]).toBeCloseTo(1, 10);
  expect(work.rejected).toBe(0);
});

test("EMEP is as accurate with its breakpoints removed", async () => {
  const options = { rtol: 1e-7, members: emepMembers(8) };
  const [given, found] = [
    await onCpu(emep, options),
    await onCpu({ ...emep, breakpoints: undefined }, options),
  ];
  expect(median(emepDigits(found, 1e-7))).toBeGreaterThan(median(emepDigits(given, 1e-7)) - 0.3);
  expect(found.work.steps).toBeLessThan(1.05 * given.work.steps);
});
