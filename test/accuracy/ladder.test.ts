import { describe, expect, test } from "vitest";
import { inChrome, onGpu } from "../support/back-ends.js";
import { decay, exchange, published, rotor } from "../support/models.js";
import { worstError } from "../support/numbers.js";

describe("the starting rung", () => {
  test.each([
    [1e-3, "f32"],
    [1e-5, "f32"],
    [1e-7, "df64"],
    [1e-10, "df64"],
    [1e-12, "f64"],
  ] as const)("at rtol %d is %s", async (rtol, rung) => {
    const { values } = await onGpu(decay, { rtol }, rung);
    expect(worstError(values, [Math.exp(-1)], Math.abs)).toBeLessThan(2 * rtol);
  });

  test("is the forced one, even where a lower would do", async () => {
    expect((await onGpu(decay, { precision: "df64" }, "df64")).ok).toBe(true);
  });

  test("is the CPU on a software adapter, unless the GPU is asked for", async () => {
    const { adapter } = await onGpu(decay);
    expect((await inChrome(decay, { backend: "auto", precision: "f32" })).backend).toBe(
      adapter?.software ? "cpu" : "gpu",
    );
  });
});

describe("a member climbs alone", () => {
  test("when its pivots cancel", async () => {
    const { members, values, precisions } = await onGpu(
      exchange,
      { members: { k: [0.01, 1e4, 1e12, 0.02] } },
      ["f32", "df64", "f64", "f32"],
    );
    expect(precisions).toEqual({ f32: 2, df64: 1, f64: 1 });
    expect(members.map(({ message }) => message)).toEqual([
      "",
      expect.stringMatching(/^Member 1 moved up to df64: /),
      expect.stringMatching(/^Member 2 moved up to f64: /),
      "",
    ]);
    expect(
      worstError(
        values,
        values.map(() => 0.5),
      ),
    ).toBeLessThan(1e-4);
  });

  test("when its values are outside the range of f32, at the start or later", async () => {
    const [y, k] = [
      [1, 1e-50, 1e50, 1e30, 1e-20],
      [1, 1, 1, -30, 1],
    ];
    const { values } = await onGpu(decay, { members: { y, k } }, [
      "f32",
      "f64",
      "f64",
      "f64",
      "f32",
    ]);
    expect(
      worstError(
        values,
        y.map((start, i) => start * Math.exp(-k[i])),
        Math.abs,
      ),
    ).toBeLessThan(1e-2);
  });

  test("when its steps would keep all the others waiting", async () => {
    const { members } = await onGpu(
      rotor,
      { members: { w: [1, 1e5] }, set: { k: 0 }, rtol: 1e-3, atol: 1e-4 },
      ["f32", "f64"],
    );
    expect(members[1].message).toContain("headway");
  });
});

describe("with a precision forced, a member that needs more is not ok", () => {
  const REFUSED = {
    status: "precision",
    message: expect.stringContaining('Leave the precision on "auto"'),
  };

  test.each([
    ["f32", { rtol: 1e-7 }],
    ["f32", { order: 16 }],
    ["f32", { set: { y: 1e-50 } }],
    ["df64", { rtol: 1e-12 }],
    ["df64", { set: { k: 1e40 } }],
  ] as const)("%s with %j", async (precision, options) => {
    expect((await onGpu(decay, { ...options, precision }, precision)).members).toMatchObject([
      { ...REFUSED, values: [NaN] },
    ]);
  });

  test("f32 with pivots that cancel", async () => {
    const { members } = await onGpu(exchange, { members: { k: [0.01, 1e9] }, precision: "f32" });
    expect(members).toMatchObject([{ status: "ok" }, { ...REFUSED, values: [NaN, NaN] }]);
  });

  test("f32 with Robertson to 1e11", async () => {
    const { spec, tolerances } = published("robertson", 1e-4);
    expect((await onGpu(spec, { ...tolerances, precision: "f32" })).members).toMatchObject([
      { ...REFUSED, values: [NaN, NaN, NaN] },
    ]);
  });
});
