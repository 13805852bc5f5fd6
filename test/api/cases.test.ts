// Kinds of problem on which users of other solvers have reported wrong answers. All run with the
// default precision.
import { describe, expect, test } from "vitest";
import { BACK_ENDS } from "../support/back-ends.js";
import { blowUp, decay, exchange, followsCosine, published } from "../support/models.js";
import { mescd, spaced, worstError } from "../support/numbers.js";

describe.each(BACK_ENDS)("on the %s", (_, solve) => {
  test("a member that blows up fails there, and the others finish", async () => {
    const p = [-1, 0.25, 1, 0.4];
    const { members, ok, failed } = await solve(blowUp, { members: { p }, saveAt: [0.5, 2] }, [
      "f32",
      "f32",
      "f64",
      "f32",
    ]);
    expect({ ok, failed }).toEqual({ ok: false, failed: [2] });
    for (const i of [0, 1, 3])
      expect(
        worstError(members[i].values, [1 / (1 - 0.5 * p[i]), 1 / (1 - 2 * p[i])], Math.abs),
      ).toBeLessThan(1e-3);
    expect(members[2]).toMatchObject({
      status: "step-too-small",
      timeReached: expect.closeTo(1, 3),
      values: [expect.closeTo(2, 3), NaN],
    });
    expect(members[2].message).toMatch(
      /^Member 2 stopped at t = [\d.]+: .* may blow up here.* try /,
    );

    const without = await solve(blowUp, { members: { p: p.toSpliced(2, 1) }, saveAt: [0.5, 2] });
    expect(without.members).toEqual(members.toSpliced(2, 1));
  });

  test("an exchange so fast that its matrix is singular in f32 reaches equilibrium", async () => {
    const {
      members: [{ status, values }],
    } = await solve(exchange, {}, "f64");
    expect(status).toBe("ok");
    expect(worstError(values, [0.5, 0.5])).toBeLessThan(0.5e-4);
  });

  test("Robertson to 1e11 has three digits, and nothing negative", async () => {
    const { spec, reference, tolerances } = published("robertson", 1e-4);
    const { ok, values } = await solve(
      spec,
      { ...tolerances, saveAt: spaced(-6, 11, 69).map((power) => 10 ** power) },
      "df64",
    );
    expect(ok).toBe(true);
    expect(mescd(values.slice(-3), reference, { rtol: 1e-4, atol: 1e-14 })).toBeGreaterThanOrEqual(
      3,
    );
    expect(Math.min(...values)).toBeGreaterThanOrEqual(0);
  });

  test("a stiff component is right between the steps, which the error estimate alone would not ensure", async () => {
    const saveAt = spaced(0.1, 100, 1000);
    const { values } = await solve(followsCosine, {
      span: [0, 100],
      rtol: 1e-4,
      atol: 1e-4,
      saveAt,
    });
    expect(worstError(values, saveAt.map(Math.cos))).toBeLessThanOrEqual(1e-3);
  });

  test("so it is after a transient, at a tight tolerance and in few steps", async () => {
    const saveAt = spaced(0.01, 10, 1000);
    const { values, work } = await solve(
      followsCosine,
      { span: [0, 10], set: { y: 0 }, rtol: 1e-8, atol: 1e-8, saveAt },
      "df64",
    );
    expect(worstError(values, saveAt.map(Math.cos))).toBeLessThanOrEqual(1e-7);
    expect(work.steps).toBeLessThan(2000);
  });

  test("with no atol, a tiny state has the relative accuracy of a large one", async () => {
    const y = [1, 1e-12];
    const {
      values,
      members: [large, tiny],
    } = await solve(decay, { span: [0, 5], members: { y } });
    expect(
      worstError(
        values,
        y.map((start) => start * Math.exp(-5)),
        Math.abs,
      ),
    ).toBeLessThan(5e-4);
    expect(Math.abs(large.steps - tiny.steps)).toBeLessThanOrEqual(1);
  });

  test("a short pulse is found without breakpoints", async () => {
    const { values } = await solve(
      { states: { y: 0 }, derivatives: { y: "t >= 7.5 && t < 7.501 ? 1000 : 0" } },
      { span: [0, 100] },
    );
    expect(worstError(values, [1])).toBeLessThan(1e-4);
  });

  test("a root that reaches zero stays there", async () => {
    const atol = 1e-7;
    const { values } = await solve(
      { states: { y: 1 }, derivatives: { y: "-sqrt(y)" } },
      { span: [0, 3], atol, saveAt: [1, 3] },
    );
    expect(values[0]).toBeCloseTo(0.25, 4);
    expect(Math.abs(values[1])).toBeLessThanOrEqual(atol);
  });

  test("a member with a NaN or infinite input fails alone", async () => {
    const columns = { k: [1, NaN, Infinity, 1, 1, 1, 1], y: [1, 1, 1, NaN, -Infinity, 1, 1] };
    const { members, failed } = await solve(decay, {
      members: columns,
      span: [0, [1, 1, 1, 1, 1, Infinity, 1]],
      saveAt: [0, 1],
    });
    expect(failed).toEqual([1, 2, 3, 4, 5]);
    for (const i of failed)
      expect(members[i]).toMatchObject({
        status: "bad-input",
        message: expect.stringContaining("NaN or infinite"),
        steps: 0,
        values: [NaN, NaN],
      });
    for (const i of [0, 6]) expect(members[i].values).toEqual([1, expect.closeTo(Math.exp(-1), 4)]);
  });
});
