import { describe, expect, test } from "vitest";
import type { ModelSpec, TableSpec } from "../../src/index.js";
import { BACK_ENDS, onCpu } from "../support/back-ends.js";
import { range } from "../support/numbers.js";

const integralOf = (f: TableSpec, end: number, argument = "t"): ModelSpec => ({
  parameters: { lag: 0 },
  states: { y: 0 },
  tables: { f },
  derivatives: { y: `f(${argument})` },
  span: [0, end],
});

const HILL = { x: [0, 1, 3], y: [1, 5, 1] };

/** A tank whose outflow is h up to 1, and then 1 + 3(h − 1) up to 3. */
const tank = (inflow: number, h: number): ModelSpec => ({
  parameters: { inflow },
  states: { h },
  tables: { flow: { x: [0, 1, 3], y: [0, 1, 7] } },
  derivatives: { h: "inflow - flow(h)" },
  span: [0, 2],
});

describe.each(BACK_ENDS)("a table on the %s", (_, solve) => {
  test.each<[Partial<TableSpec>, number, number]>([
    [{}, 3, 9],
    [{ interpolation: "previous" }, 3, 11],
    // Its slopes are 6, 0 and −6, and a cubic adds h²(first − last)/12 to the trapezoid.
    [{ interpolation: "monotone" }, 3, 11.5],
    [{ outside: "hold" }, 5, 11],
    [{ outside: "repeat" }, 7, 21],
  ])("with %o has its integral", async (keys, end, exact) => {
    const { values } = await solve(integralOf({ ...HILL, ...keys }, end));
    expect(values[0] / exact).toBeCloseTo(1, 5);
  });

  test("is not stepped over where one of its points is a spike, whatever the member's lag", async () => {
    const x = [-10, 500, 500.001, 500.002, 1000];
    const model = integralOf({ x, y: [0, 0, 1e3, 0, 0] }, 1000, "t - lag");
    const { values } = await solve(model, { members: { lag: [0, 3.7] } });
    expect([...values]).toEqual([expect.closeTo(1, 4), expect.closeTo(1, 4)]);
  });

  test("of a state is followed across a point", async () => {
    const { values } = await solve(tank(0, 3), {}, "gpu");
    expect(values[0] / Math.exp(Math.log(7) / 3 - 2)).toBeCloseTo(1, 3);
  });

  test("of a state lets a member come to rest on a point, and on its very end", async () => {
    const members = { inflow: [1, 1, 0, 7], h: [3, 0, 3, 0] };
    const solved = await solve(tank(0, 0), { members, span: [0, 1e4] }, "gpu");
    expect([...solved.values]).toEqual([1, 1, 0, 3].map((level) => expect.closeTo(level, 3)));
    expect(solved.work.steps).toBeLessThan(600);
  });

  test("of a state fails the member that leaves it, and no other", async () => {
    const { members } = await solve(tank(0, 1), { members: { inflow: [2, 10] } }, ["gpu", "f64"]);
    expect(members.map(({ status }) => status)).toEqual(["ok", "outside-table"]);
    expect(members[1].message).toContain('("flow")');
    expect(members[1].timeReached).toBeCloseTo(Math.log(3) / 3, 3);
  });
});

describe("a table", () => {
  test("refuses a span or a saved time outside it before any work", async () => {
    await expect(onCpu(integralOf(HILL, 4))).rejects.toThrow(/^tables.f: goes from 0 to 3.* t = 4/);
    const unused = { ...integralOf(HILL, 4), derivatives: { y: 1 } };
    const outputs = { f: "f(t)" };
    await expect(onCpu(unused, { outputs })).rejects.toThrow("t = 4");
    expect([...(await onCpu(unused, { outputs, saveAt: [0.5, 3] })).values]).toEqual([3, 1]);
  });

  test("may be outside its points in a branch that is not taken", async () => {
    const model = { ...integralOf(HILL, 5), derivatives: { y: "t < 3 ? f(t) : 0" } };
    expect((await onCpu(model)).values[0]).toBeCloseTo(9, 9);
    const level = { ...tank(10, 1), derivatives: { h: "inflow - (h < 3 ? flow(h) : 7)" } };
    expect((await onCpu(level)).values[0]).toBeCloseTo(9 - Math.log(3), 3);
  });

  test("fails only the members whose own parameters take them outside it", async () => {
    for (const argument of ["t - lag", "-lag"]) {
      const { members } = await onCpu(integralOf(HILL, 2, argument), {
        members: { lag: [-1, 0.5] },
      });
      expect(members.map(({ status }) => status)).toEqual(["ok", "outside-table"]);
    }
  });

  test("shows its spike in a statistic, though the equations do not call it", async () => {
    const spike = { x: [0, 5, 5.001, 5.002, 9], y: [0, 0, 7, 0, 0] };
    const model = { ...integralOf(spike, 9), derivatives: { y: 1 } };
    expect((await onCpu(model, { outputs: { peak: { max: "f(t)" } } })).values[0]).toBeCloseTo(
      7,
      6,
    );
  });

  test("takes ten times the steps for ten times the points", async () => {
    async function stepsFor(count: number): Promise<number> {
      const x = range(count + 1);
      const model = {
        ...integralOf({ x, y: x.map((i) => 2 + Math.sin(i * i)) }, count),
        derivatives: { y: "f(t) - y/50" },
      };
      return (await onCpu(model)).work.steps;
    }
    const few = await stepsFor(720);
    expect(few).toBeLessThan(4 * 720);
    expect(await stepsFor(7200)).toBeLessThan(10.5 * few);
  });
});
