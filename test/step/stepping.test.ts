import { describe, expect, test } from "vitest";
import { BACK_ENDS } from "../support/back-ends.js";
import { decay, followsCosine, rotor, rotorAt } from "../support/models.js";
import { worstError } from "../support/numbers.js";

describe.each(BACK_ENDS)("on the %s", (name, solve) => {
  test("time runs backward, through breakpoints and saved times", async () => {
    const saveAt = [-3, 5, 1, 0.5];
    const { values, members } = await solve(followsCosine, {
      span: [5, -3],
      set: { k: -1e8, y: Math.cos(5) },
      atol: 1e-4,
      breakpoints: [1, 7],
      saveAt,
    });
    expect(members[0]).toMatchObject({ status: "ok", timeReached: -3 });
    expect(worstError(values, saveAt.map(Math.cos))).toBeLessThan(2e-4);
  });

  test("each member may have its own span, in either direction", async () => {
    const [starts, ends] = [
      [0, 1, 2, 4, 1e6],
      [1, 4, 0, 4, 1e6 + 1],
    ];
    const { times, members, values } = await solve(decay, { span: [starts, ends] });
    expect([...times]).toEqual([NaN]);
    expect(members.map((member) => [member.timeReached, ...member.times])).toEqual(
      ends.map((end) => [end, end]),
    );
    expect(
      worstError(
        values,
        ends.map((end, i) => Math.exp(starts[i] - end)),
        Math.abs,
      ),
    ).toBeLessThan(3e-4);
  });

  test("firstStep is the first step", async () => {
    const { members } = await solve(decay, {
      firstStep: 0.0123,
      maxSteps: 1,
      precision: name === "GPU" ? "f32" : "f64",
    });
    expect(members[0].timeReached).toBe(0.0123);
  });

  test("a firstStep as long as the span costs rejections, not accuracy", async () => {
    // Whole periods, so that nodes evenly spaced over the span would see a constant.
    const end = 24 * Math.PI;
    const saveAt = [0.3, 3, 30, end];
    const { values, work } = await solve(followsCosine, {
      span: [0, end],
      atol: 1e-4,
      firstStep: end,
      saveAt,
    });
    expect(work.rejected).toBeGreaterThan(0);
    expect(worstError(values, saveAt.map(Math.cos))).toBeLessThan(2e-4);
    expect(worstError((await solve(rotor, { firstStep: 10 })).values, rotorAt(10))).toBeLessThan(
      1e-3,
    );
  });

  test("no step is longer than maxStep", async () => {
    const [free, held] = [await solve(decay), await solve(decay, { maxStep: 0.02, firstStep: 1 })];
    expect(free.work.steps).toBeLessThan(25);
    expect(held.work.steps).toBeGreaterThanOrEqual(50);
    expect(held.work.steps).toBeLessThan(60);
    expect(held.values[0]).toBeCloseTo(Math.exp(-1), 5);
  });

  test("steps that maxStep holds back still climb to the order asked for", async () => {
    const { members } = await solve(decay, { maxStep: 0.01, order: 6 });
    expect(members[0].steps).toBeGreaterThanOrEqual(100);
    expect(members[0].reducedOrderSteps).toBeLessThan(8);
  });

  test("a transient far faster than the first try costs one or two rejections", async () => {
    const { members, values } = await solve(followsCosine, {
      span: [0, 1],
      set: { y: 0.999 },
      rtol: 1e-4,
      atol: 1e-4,
    });
    expect(members[0].rejected).toBeLessThanOrEqual(2);
    expect(values[0]).toBeCloseTo(Math.cos(1), 3);
  });

  test("maxSteps stops the member that needs more, which keeps what it reached", async () => {
    const {
      members: [quick, slow],
    } = await solve(rotor, { members: { w: [0.1, 100] }, maxSteps: 40, saveAt: [0.01, 10] }, [
      "f32",
      "f64",
    ]);
    expect(quick.status).toBe("ok");
    expect(slow).toMatchObject({
      status: "max-steps",
      steps: 40,
      message: expect.stringContaining("Raise maxSteps"),
    });
    expect(slow.timeReached).toBeLessThan(10);
    expect(slow.values).toEqual([
      ...rotorAt(1).map((value) => expect.closeTo(value, 3)),
      NaN,
      NaN,
      NaN,
    ]);
  });

  test("a fixed step is kept, and the last one is cut to the span", async () => {
    const {
      members: [member],
    } = await solve(decay, { span: [0, 1.05], order: 3, fixedStep: 0.1 });
    expect(member).toMatchObject({
      status: "ok",
      steps: 11,
      rejected: 0,
      stepsByOrder: { 3: 11 },
      values: [expect.closeTo(Math.exp(-1.05), 4)],
    });
  });

  test("atol may differ between states, in order or by name", async () => {
    const options = { rtol: 1e-5, set: { x: 1e-6, z: 1e-6 } };
    const [loose, listed, named] = [
      await solve(rotor, { ...options, atol: 1e-5 }),
      await solve(rotor, { ...options, atol: [1e-5, 1e-11, 1e-5] }),
      await solve(rotor, { ...options, atol: { v: 1e-11, x: 1e-5, z: 1e-5 } }),
    ];
    expect(named.members).toEqual(listed.members);
    expect(listed.work.steps).toBeGreaterThan(loose.work.steps);
    expect(listed.values[1] / 1e-6).toBeCloseTo(Math.sin(10), 3);
  });
});
