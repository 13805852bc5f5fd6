import { describe, expect, test } from "vitest";
import { audited, onGpu } from "../support/back-ends.js";
import { model } from "../support/closed-forms.js";
import { decay, published } from "../support/models.js";
import { range, spaced, worstError } from "../support/numbers.js";
import { PLACES, cpu } from "../support/places.js";

/** y = sin t, but any error grows as e^(k t). */
const magnifier = model({ y: 0 }, { y: "k*(y - sin(t)) + cos(t)" }, 8, { parameters: { k: 0 } });
const k = [-1, 1.5, 0, 2.2];

/** Chaotic at r = 28, and at rest at r = 10. */
const lorenz = model(
  { x: 1, y: 1, z: 1 },
  { x: "10*(y - x)", y: "x*(r - z) - y", z: "x*y - 8/3*z" },
  60,
  { parameters: { r: 28 } },
);

describe.each([
  ["CPU", audited],
  ["GPU", onGpu],
] as [string, typeof onGpu][])("on the %s", (_, solve) => {
  test("a member that needs it is tightened, and the others keep their bits", async () => {
    const first = await solve(magnifier, { members: { k }, audit: false }, "gpu");
    const solved = await solve(magnifier, { members: { k } }, ["gpu", "f64", "gpu", "f64"]);
    expect(Math.abs(first.values[3] - Math.sin(8))).toBeGreaterThan(0.1);
    expect(
      worstError(
        solved.values,
        k.map(() => Math.sin(8)),
      ),
    ).toBeLessThan(1e-2);
    expect([solved.members[0], solved.members[2]]).toEqual([first.members[0], first.members[2]]);
    expect(solved.audit).toMatchObject({
      members: range(4),
      tightened: [1, 3],
      passed: true,
      deviceFailed: false,
    });
    expect(solved.members[1].message).toMatch(
      /^Member 1 had fewer than half .* rtol of about 1e-10\.$/,
    );
    expect(solved.notes.join()).toContain("2 members had fewer than half of the digits");
    expect(solved.notes.join()).not.toContain("driver");
    expect(solved.warnings).toEqual([]);
  });
});

test("a chaotic member keeps its values and status, with a message and a warning", async () => {
  const options = { members: { r: [10, 28] } };
  const [first, solved] = [
    await audited(lorenz, { ...options, audit: false }),
    await audited(lorenz, options),
  ];
  expect(solved).toMatchObject({
    ok: true,
    values: first.values,
    audit: { passed: false, unsettled: [1], deviceFailed: false },
  });
  expect(solved.members.map(({ message }) => message)).toEqual([
    "",
    expect.stringContaining("cannot be trusted"),
  ]);
  expect(solved.warnings).toEqual([expect.stringMatching(/1 member \(1\) cannot be trusted/)]);

  const all = await audited(lorenz, { ...options, audit: "all" });
  expect(all).toMatchObject({ ok: false, failed: [1], values: first.values });
  expect(all.members[1].status).toBe("unsettled");
});

test("every saved time is compared, and every output", async () => {
  // The error grows until t = 8, and has died away by the end.
  const passing = model({ y: 0 }, { y: "(t < 8 ? 2 : -20)*(y - sin(t)) + cos(t)" }, 10);
  const tightened = async (options: object) => (await audited(passing, options)).audit?.tightened;
  expect(await tightened({})).toEqual([]);
  expect(await tightened({ saveAt: [10, 8] })).toEqual([0]);
  expect(await tightened({ outputs: { end: "y", worst: { max: "abs(y - sin(t))" } } })).toEqual([
    0,
  ]);
});

test("an output that is only rounding draws no warning", async () => {
  const { spec } = published("robertson", 1e-4);
  const total = Object.keys(spec.states).join(" + ");
  const { audit } = await audited(spec, { outputs: { lost: `${total} - 1` }, saveAt: [1, 1e5] });
  expect(audit).toMatchObject({ passed: true, tightened: [] });
});

test("the check is not held to a maxSteps that only the first run can meet", async () => {
  const { work } = await audited(decay, { audit: false, span: [0, 10] });
  const { audit } = await audited(decay, { maxSteps: work.steps, span: [0, 10] });
  expect(audit).toMatchObject({ passed: true, members: [0], tightened: [] });
});

test.each([1e-2, 1e-11, 1e-13, 1e-14])("it has a run to compare with at rtol %d", async (rtol) => {
  const { audit } = await audited(decay, { rtol });
  expect(audit).toMatchObject({ passed: true, tightened: [] });
  expect(audit?.digits).toBeGreaterThan(-Math.log10(rtol) - 3);
});

describe("a large run", () => {
  const large = { ensembleSize: 1e9 };

  test("checks one member in a hundred, whatever its chunks", async () => {
    const options = { ...large, members: { k: spaced(0.5, 2, 1000) } };
    const { audit } = await audited(decay, options);
    const { parts } = await cpu.chunks(decay, { ...options, chunkSize: 70 });
    expect(audit?.members).toHaveLength(10);
    expect(parts.flatMap((part) => part.audit?.members ?? [])).toEqual(audit?.members);
  });

  test("is known by its counted work", async () => {
    const { spec } = published("emep", 1e-4);
    const checked = async (count: number) =>
      (await audited(spec, { members: { nox: spaced(1, 2, count) } })).audit?.members.length;
    expect([await checked(8), await checked(100)]).toEqual([8, 1]);
  });

  test("checks all members once its sample has one that is wanting", async () => {
    const members = { k: range(300).map((i) => (i % 7 === 0 ? 2.2 : -1)) };
    const solved = await audited(magnifier, { ...large, members });
    expect(solved.audit?.tightened).toEqual(range(300).filter((i) => i % 7 === 0));
    expect(
      worstError(
        solved.values,
        range(300).map(() => Math.sin(8)),
      ),
    ).toBeLessThan(1e-2);
  });

  test("checks all members on request", async () => {
    const members = { k: range(50).map((i) => (i === 31 ? 2.2 : -1)) };
    expect((await audited(magnifier, { ...large, members })).audit?.tightened).toEqual([]);
    expect(
      (await audited(magnifier, { ...large, members, audit: "all" })).audit?.tightened,
    ).toEqual([31]);
  });
});

test.each(PLACES)("a live member on the %s goes on from its tightened result", async (_, place) => {
  const spec = model({ y: 0 }, { y: "(t < 8 ? 2 : 0)*(y - sin(t)) + cos(t)" }, 10);
  const [first, second] = await place.live(spec, {}, [{ to: 8 }, { to: 9 }]);
  expect(first.audit?.tightened).toEqual([0]);
  expect(second.values[0]).toBeCloseTo(Math.sin(9), 2);
});

test.each([
  model({ a: 0 }, { a: "sqrt(1 - a)" }, 5),
  model({ h: 1 }, { h: "-sqrt(h)" }, 5),
  model({ h: 1 }, { h: -1 }, 5, { nonNegative: true }),
])("a live member that has run out, within its tolerance, stays settled", async (spec) => {
  const results = await cpu.live(
    spec,
    { audit: "all" },
    spaced(0.7, 5, 7).map((to) => ({ to })),
  );
  expect(results.map(({ members }) => members[0].status)).toEqual(results.map(() => "ok"));
});
