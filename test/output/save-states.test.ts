import { describe, expect, test } from "vitest";
import type { ModelSpec } from "../../src/index.js";
import { solve as solveModel } from "../../src/node/index.js";
import { BACK_ENDS, onCpu, onGpu } from "../support/back-ends.js";
import { ADAPTIVE_ORDERS, decay, followsCosine, rotor, rotorAt } from "../support/models.js";
import { spaced, worstError } from "../support/numbers.js";
import { modelOf } from "../support/solved.js";

describe.each(BACK_ENDS)("saved times on the %s", (_, solve) => {
  test("may hold the start, a breakpoint, the end and repeats, in any order", async () => {
    const saveAt = [2, 0, 0.7, 1.3, 0.7, 1e-9, 2, 0];
    const k = [1, 0.5];
    const { times, members } = await solve(decay, {
      span: [0, 2],
      breakpoints: [0.7],
      members: { k },
      saveAt,
    });
    expect([...times]).toEqual(saveAt);
    members.forEach(({ values }, i) => {
      expect(
        worstError(
          values,
          saveAt.map((t) => Math.exp(-k[i] * t)),
          Math.abs,
        ),
      ).toBeLessThan(1e-4);
      expect([values[1], values[4], values[6], values[7]]).toEqual([1, values[2], values[0], 1]);
    });
  });

  test("a span of length zero gives the initial state exactly", async () => {
    const {
      members: [member],
    } = await solve(decay, { span: [3, 3], set: { y: 0.1 } });
    expect(member).toMatchObject({ status: "ok", steps: 0, timeReached: 3, values: [0.1] });
  });

  test("more of them change no step, even more than one round can deliver", async () => {
    const [few, many] = [
      await solve(rotor),
      await solve(rotor, { saveAt: spaced(0, 10, 100_001) }),
    ];
    expect(many.work).toEqual(few.work);
    expect(many.values.slice(-3)).toEqual(few.values);
    expect(worstError(many.values, [...many.times].flatMap(rotorAt))).toBeLessThan(1e-3);
  });

  test("an ensemble of no members is an empty result", async () => {
    expect(await solve(decay, { members: { k: [] } })).toMatchObject({
      size: 0,
      ok: true,
      values: new Float64Array(0),
    });
  });
});

/**
 * Time is a state here. With `t`, the limit on a forced model's steps would do the error bound's
 * work.
 */
const followsClock: ModelSpec = {
  parameters: { k: 1e8 },
  states: { y: 1, clock: 0 },
  derivatives: { y: "-k*(y - cos(clock))", clock: "1" },
};

// The local error of a stiff component is also its global one, so the tolerance itself is the bar.
describe("values between the steps meet the tolerance on a stiff component", () => {
  const saveAt = spaced(0.01, 30, 1000);
  const outputs = { y: "y" };
  const inTolerances = (values: Float64Array, rtol: number) =>
    worstError(values, saveAt.map(Math.cos), (exact) => rtol * (1 + Math.abs(exact)));

  test.each(ADAPTIVE_ORDERS)("at order %i on the CPU", async (order) => {
    for (const rtol of [1e-4, 1e-7, 1e-10]) {
      const options = { span: [0, 30], order, rtol, atol: rtol, outputs, set: { k: 1e14 } };
      const { values, work } = await onCpu(followsClock, { ...options, saveAt });
      expect(inTolerances(values, rtol), `rtol ${rtol}`).toBeLessThanOrEqual(1);
      expect(work).toEqual((await onCpu(followsClock, options)).work);
    }
  });

  // The kernels walk tables of coefficients, so the highest order of each precision passes through
  // all below it.
  test.each([
    [8, 1e-4, "f32"],
    [16, 1e-7, "df64"],
  ] as const)("up to order %i on the GPU", async (order, rtol, rung) => {
    const { values, members } = await onGpu(
      followsClock,
      { span: [0, 30], order, rtol, atol: rtol, outputs, saveAt },
      rung,
    );
    expect(Object.keys(members[0].stepsByOrder).map(Number)).toEqual(
      ADAPTIVE_ORDERS.filter((used) => used <= order),
    );
    expect(inTolerances(values, rtol)).toBeLessThanOrEqual(1);
  });
});

test.each(ADAPTIVE_ORDERS)(
  "at order %i, a component that is not stiff is as good between the steps as their errors add up to",
  async (order) => {
    const rtol = 1e-8;
    const { values, times, work } = await onCpu(rotor, {
      order,
      rtol,
      atol: rtol,
      saveAt: spaced(0, 10, 500),
    });
    expect(worstError(values, [...times].flatMap(rotorAt))).toBeLessThan(work.steps * rtol);
  },
);

test("a state is given member by member, each with its saved times", async () => {
  const result = await solveModel(modelOf(rotor), {
    backend: "cpu",
    members: { w: [1, 2] },
    saveAt: [1, 0.25],
    rtol: 1e-8,
  });
  expect(worstError(result.state("v"), [1, 0.25, 2, 0.5].map(Math.sin))).toBeLessThan(1e-6);
  expect(() => result.state("V")).toThrow('Did you mean "v"?');
  expect(() => result.member(2)).toThrow("no member 2");
});
