import { describe, expect, it } from "vitest";
import { createSolver, defineModel, type ModelSpec } from "../../src/node/index.js";
import { expectRungs } from "../support/back-ends.js";
import { blowUp, decay, robertson, rotor, rotorAt } from "../support/models.js";
import { range, spaced, worstError } from "../support/numbers.js";
import type { Solved } from "../support/solved.js";
import { PLACES, cpu } from "../support/places.js";

const RTOL = 1e-4;
const through = (times: number[]) => times.map((to) => ({ to }));
const stepsOf = (results: Solved[]): number =>
  results.reduce((sum, { work }) => sum + work.steps, 0);
const valuesOf = (results: Solved[]): number[] => results.flatMap(({ values }) => [...values]);
/** The values of one solve, in the order of a call for each saved time. */
const byTime = ({ times, members, outputs }: Solved): number[] =>
  range(times.length).flatMap((i) =>
    members.flatMap(({ values }) => values.slice(i * outputs.length, (i + 1) * outputs.length)),
  );

/** A dose runs in from t = 1 until the time `off`. */
const dosing: ModelSpec = {
  parameters: { k: 2, off: 2 },
  states: { y: 1 },
  derivatives: { y: "(t >= 1 && t < off ? 5 : 0) - k*y" },
};
const dosed = (t: number, off: number): number =>
  Math.exp(-2 * t) +
  (t > 1 ? 2.5 * (Math.exp(-2 * Math.max(0, t - off)) - Math.exp(-2 * (t - 1))) : 0);

describe.each(PLACES)("a live ensemble on the %s", (name, place, precision) => {
  it("agrees over 100 calls with one solve, in far fewer steps than restarts take", async () => {
    const options = { members: { k1: [0.02, 0.04, 0.08] }, rtol: RTOL, atol: 1e-10 };
    const times = spaced(0.4, 40, 100);
    const calls = await place.live(robertson, options, through(times));
    const [whole] = await place.runs(robertson, {}, { ...options, span: [0, 40], saveAt: times });
    const restarts = await cpu.runs(
      robertson,
      options,
      ...calls.slice(0, -1).map(({ members }, i) => {
        const [A, B, C] = range(3).map((state) => members.map(({ values }) => values[state]));
        return { span: [times[i], times[i + 1]], members: { ...options.members, A, B, C } };
      }),
    );
    for (const call of calls) expectRungs(call, precision);
    const error = worstError(
      valuesOf(calls),
      byTime(whole),
      (value) => options.atol + RTOL * Math.abs(value),
    );
    console.info(
      `${name}: ${error.toFixed(2)} of the tolerance; ${stepsOf(calls)} steps, against ${whole.work.steps} in one solve and ${stepsOf(restarts)} with restarts`,
    );
    expect(error).toBeLessThan(1);
    expect(stepsOf(calls)).toBeLessThan(stepsOf(restarts) / 2);
  });

  it("follows jumps inside a call, at its end, and a rounding error to either side of its end", async () => {
    const off = [1.53, 2, 2.5 - 4e-16, 3 + 4e-16];
    const times = range(40).map((i) => (i + 1) / 10);
    const calls = await place.live(
      dosing,
      { members: { off }, rtol: RTOL, atol: 1e-8 },
      through(times),
    );
    expectRungs(calls[39], precision);
    expect(
      worstError(
        valuesOf(calls),
        times.flatMap((t) => off.map((end) => dosed(t, end))),
        Math.abs,
      ),
    ).toBeLessThan(RTOL);
  });

  it("restarts at a breakpoint that it was given, and only there", async () => {
    const moves = through([0.1, 0.2, 0.3, 0.4]);
    const [smooth, broken] = [
      await place.live(decay, {}, moves),
      await place.live(decay, { breakpoints: [0.2] }, moves),
    ];
    expect(broken[1].members).toEqual(smooth[1].members);
    expect(broken[2].work.steps).toBeGreaterThan(smooth[2].work.steps + 1);
  });

  it("takes calls of any length, of none, and backwards, with saved times", async () => {
    const times = [1, 1 + 1e-6, 1 + 1e-6, 3, 2.5, 2.5, 2, 4];
    const calls = await place.live(decay, { time: 0.5, rtol: RTOL }, [
      ...through(times),
      { to: 5, saveAt: [4.5, 4, 5] },
    ]);
    expect(
      worstError(
        valuesOf(calls),
        [...times, 4.5, 4, 5].map((t) => Math.exp(0.5 - t)),
        Math.abs,
      ),
    ).toBeLessThan(2 * RTOL);
    expect(calls[2].work.steps).toBe(0);
  });

  it("goes on from replaced states and parameters, and leaves the other members' histories alone", async () => {
    const options = { members: { k: [1, 1, 1] }, rtol: RTOL };
    const [first, untouched] = await place.live(decay, options, through([1, 1.5]));
    const y = [first.values[0], 2, first.values[2]];
    const [, second, third] = await place.live(decay, options, [
      { to: 1 },
      { set: { y, k: [1, 1, 4] } },
      { to: 1.5 },
      { set: { k: 0 } },
      { to: 9 },
    ]);
    expect(second.members[0]).toEqual(untouched.members[0]);
    expect(
      worstError(second.values, [Math.exp(-1.5), 2 * Math.exp(-0.5), Math.exp(-3)], Math.abs),
    ).toBeLessThan(RTOL);
    expect(worstError(third.values, second.values, Math.abs)).toBeLessThan(1e-7);
  });

  it("takes replacements before its first call", async () => {
    const [call] = await place.live(decay, { members: { k: [1, 2] }, set: { y: 5 } }, [
      { set: { y: [3, 4] } },
      { set: { k: 1 } },
      { to: 1 },
    ]);
    expect(worstError(call.values, [3 / Math.E, 4 / Math.E], Math.abs)).toBeLessThan(RTOL);
  });

  it("keeps a failed member failed until it is given a state", async () => {
    const calls = await place.live(
      blowUp,
      { members: { p: [-1, 1, NaN] }, precision, maxSteps: 150 },
      [...through([0.5, 1.5, 2]), { set: { p: -1 } }, { to: 2.5 }, { set: { y: 1 } }, { to: 3.5 }],
    );
    expect(calls.map(({ failed }) => failed)).toEqual([[2], [1, 2], [1, 2], [1, 2], []]);
    expect(calls[3].members[1]).toMatchObject({
      message: calls[1].members[1].message,
      values: [NaN],
      steps: 0,
    });
    expect(calls[3].members[2].status).toBe("bad-input");
    expect(
      worstError([calls[3].values[0], ...calls[4].values], [1 / 3.5, 0.5, 0.5, 0.5], Math.abs),
    ).toBeLessThan(RTOL);
  });

  it("carries a member up the ladder, and keeps it there", async () => {
    const calls = await place.live(decay, { members: { k: [1, 1] }, atol: 1e-8 }, [
      { to: 1 },
      { set: { y: [1, 1e40] } },
      { to: 2 },
      { set: { y: 1 } },
      { to: 3 },
    ]);
    expectRungs(calls[2], [precision, "f64"]);
    expect(
      worstError(
        valuesOf(calls),
        [1, 1, 1, 1e40, 1, 1].map((start) => start / Math.E),
        Math.abs,
      ),
    ).toBeLessThan(RTOL);
  });

  it("is left as it was by a call that is stopped", async () => {
    const options = { members: { w: [1, 2] } };
    const undisturbed = await place.live(rotor, options, through([1, 2]));
    const disturbed = await place.live(rotor, options, [
      { to: 1 },
      { to: 1e5, stopped: true },
      { to: 2 },
    ]);
    expect(disturbed[1].members).toEqual(undisturbed[1].members);
  });

  it("reports outputs over each call, and still carries every state", async () => {
    const calls = await place.live(
      rotor,
      { outputs: { v: "v", mean: { average: "x" } }, rtol: RTOL, atol: 1e-6 },
      through([1, 2, 3]),
    );
    expect(
      worstError(
        valuesOf(calls),
        [1, 2, 3].flatMap((t) => [rotorAt(t)[1], Math.sin(t) - Math.sin(t - 1)]),
      ),
    ).toBeLessThan(2 * RTOL);
  });

  it("heeds its own signal beside a call's", async () => {
    expect(await place.twoSignals(decay)).toEqual({ ended: "AbortError", time: 0 });
  });
});

describe("a live ensemble", () => {
  it("refuses options that it would not heed", async () => {
    const model = defineModel(decay);
    using solver = createSolver(model, { backend: "cpu" });
    expect(() => createSolver(model, { rtl: 1 } as object)).toThrow('Did you mean "rtol"');
    expect(() => solver.start({ span: [1, 2] } as object)).toThrow(
      "span: is not an option of start",
    );
    await expect(solver.start().advanceTo(1, { saveat: [0.5] } as object)).rejects.toThrow(
      'Did you mean "saveAt"',
    );
  });

  it("gives the same on workers as on one thread", async () => {
    const moves = [{ to: 1 }, { to: 2 }, { set: { k3: 2e4 } }, { to: 30 }, { to: 31 }];
    const members = { k1: spaced(0.01, 0.1, 8000).with(7000, NaN) };
    const [alone, shared] = [
      await cpu.live(robertson, { members, workers: 1 }, moves),
      await cpu.live(robertson, { members, workers: 3 }, moves),
    ];
    expect(shared.flatMap(({ notes }) => notes)).toEqual([]);
    expect(valuesOf(shared).join()).toBe(valuesOf(alone).join());
    expect(stepsOf(shared)).toBe(stepsOf(alone));
  });

  it("keeps its fixed step after a call that ended on a short one", async () => {
    const calls = await cpu.live(decay, { fixedStep: 0.1 }, through([0.201, 1.201, 2.201]));
    expect(calls.map(({ work }) => work.steps)).toEqual([3, 10, 10]);
    expect(calls[2].values[0]).toBeCloseTo(Math.exp(-2.201), 6);
  });

  it("refuses bad calls, and goes on after them", async () => {
    using solver = createSolver(defineModel(decay), { backend: "cpu" });
    const ensemble = solver.start({ members: { k: [1, 2] } });
    expect(() => ensemble.set({ k: 5, y: [1] })).toThrow(
      "set.y: has 1 values, but the ensemble has 2 members.",
    );
    expect(() => ensemble.set({ K: 1 })).toThrow('Did you mean "k"?');
    await expect(ensemble.advanceTo(NaN)).rejects.toThrow("time: must be a finite number");
    await expect(ensemble.advanceTo(1, { saveAt: [2] })).rejects.toThrow("outside the span");
    expect((await ensemble.advanceTo(1)).values[0]).toBeCloseTo(1 / Math.E, 4);
    expect([ensemble.time, ensemble.size]).toEqual([1, 2]);
  });
});
