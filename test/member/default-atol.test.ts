import { describe, expect, test } from "vitest";
import { BACK_ENDS, audited, onCpu, onGpu } from "../support/back-ends.js";
import { expectExact, model, type Case } from "../support/closed-forms.js";
import { range, worstError } from "../support/numbers.js";
import { PLACES } from "../support/places.js";

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

function chain(length: number) {
  const names = range(length + 1).map((i) => `x${i}`);
  const flows = names.map((x, i) => [x, i === 0 ? "-x0" : `${names[i - 1]} - ${x}`]);
  return model(
    Object.fromEntries(names.map((x, i) => [x, i === 0 ? 1 : 0])),
    Object.fromEntries(flows),
    length,
  );
}

/** A dose of size `scale` enters in the second `unit` of time, and passes on to C. */
const dosed = model(
  { G: 0, C: 0 },
  { G: "((t > unit && t < 2*unit ? scale : 0) - G)/unit", C: "(G/scale*other - C)/unit" },
  1,
  { parameters: { scale: 1, other: 1, unit: 1 } },
);
const dosedAt = (t: number) => t * Math.exp(2 - t) - Math.exp(2 - t) - t * Math.exp(1 - t);

describe.each(BACK_ENDS)("on the %s", (_, solve) => {
  test("rescaling a state or the time by a power of two changes no digit", async () => {
    const scale = [1, 2 ** -20, 2 ** 40, 1, 1];
    const other = [1, 2 ** 10, 2 ** -10, 2 ** 50, 1];
    const unit = [1, 1, 2 ** -20, 1, 2 ** 20];
    const span = [0, unit.map((length) => 6 * length)];
    const { members } = await solve(dosed, { members: { scale, other, unit }, span, audit: false });
    const ends = members.map(({ values }, i) => values[1] / other[i]);
    expect(
      worstError(
        ends,
        ends.map(() => ends[0]),
        Math.abs,
      ),
    ).toBeLessThan(1e-6);
    expect(ends[0] / dosedAt(6)).toBeCloseTo(1, 3);
    expect(new Set(members.map(({ steps }) => steps)).size).toBe(1);
  });
});

/** It falls by e^(−depth²/2), and is back at 1 at the end. */
const trough = model({ y: 1 }, { y: "(t - depth)*y" }, 1, { parameters: { depth: 1 } });

test("a trough is followed on the GPU as far as f32 reaches, and beyond that on the CPU", async () => {
  const depth = [3, 9, 20];
  const options = { members: { depth }, span: [0, depth.map((t) => 2 * t)], audit: false };
  const { values } = await onGpu(trough, options, ["gpu", "gpu", "f64"]);
  expect(worstError(values, [1, 1, 1])).toBeLessThan(5e-3);
});

test.each([6, 40, 90])("a tumour grows back by Gompertz's law from a kill rate of %d", (kill) => {
  const tumour = model({ N: 1e9 }, { N: `0.05*N*log(1e12/N) - (t < 8 ? ${kill} : 0)*N` }, 140);
  // log(N/1e12) relaxes at the rate 0.05: to −kill/0.05 at first, and then to 0.
  const deepest = -20 * kill + (20 * kill - Math.log(1e3)) * Math.exp(-0.4);
  return expectExact(["", tumour, 1e12 * Math.exp(deepest * Math.exp(-6.6))]);
});

test("a state under a logarithm is followed all the way down", () =>
  expectExact(["", model({ x: 1, y: 0 }, { x: "-x", y: "log(x)" }, 100), -5000]));

test.each(PLACES)("a live ensemble on the %s follows a trough", async (_, place) => {
  const moves = [1e-9, 4, 8, 12, 16].map((to) => ({ to }));
  const results = await place.live(trough, { set: { depth: 8 }, audit: false }, moves);
  expect(results[4].values[0]).toBeCloseTo(1, 2);
});

test("a live state that is set to another scale gets that scale's tolerance", async () => {
  const [, cpu] = PLACES[0];
  const moves = [{ to: 1 }, { set: { y: 1e-20 } }, { to: 4 }];
  const results = await cpu.live(model({ y: 1 }, { y: "-y" }, 1), { audit: false }, moves);
  expect(results[1].values[0] / (1e-20 * Math.exp(-3))).toBeCloseTo(1, 3);
});

test.each<Case>([
  ["at the end of a long chain", chain(20), (Math.exp(-20) * 20 ** 20) / factorial(20)],
  [
    "with a source that is gone at once",
    model({ G: 1, C: 0 }, { G: "-1e12*G", C: "1e12*G - 1e-3*C" }, 3000),
    Math.exp(-3),
  ],
  [
    "with a very short infusion",
    model({ y: 0 }, { y: "(t < 1e-10 ? 1e10 : 0) - 1e-3*y" }, 3000),
    Math.exp(-3),
  ],
  [
    "with a source that it shuts off",
    model({ y: 0, z: 0 }, { y: "y < 1 ? 1e12 : 0", z: "y - z" }, 3),
    1 - Math.exp(-3),
  ],
  [
    "behind a narrow window in a state",
    model({ x: 0, y: 0 }, { x: "1", y: "abs(x - 0.7) < 1e-9 ? 1 : 0" }, 10),
    2e-9,
  ],
  [
    "behind a polynomial that is enormous outside its window",
    model({ x: 0, y: 0 }, { x: 1, y: "abs(x - 7) < 0.01 ? (1 - ((x - 7)/0.01)^2)^4 : 0" }, 10),
    2.56 / 315,
  ],
  [
    "behind a high power of a small difference",
    model({ T: 274.15, y: 0 }, { T: "273.15 - T", y: "(T - 273.15)^8" }, 10),
    1 / 8,
  ],
  [
    "far from the point where a series stands in",
    model({ x: 0, y: 0 }, { x: 100, y: "1/tanh(x) - 1/x" }, 1),
    Math.log(Math.sinh(100) / 100) / 100,
  ],
  ["with a loss of second order", model({ y: 0 }, { y: "1e12 - 1e12*y^2" }, 1e6), 1],
  ["behind a diode", model({ v: 0 }, { v: "1e-6*exp(40*(5 - v))" }, 1), 5 + Math.log(4e-5) / 40],
  [
    "in a function",
    model({ y: 0 }, (t, [y], _, out) => void (out[0] = 1e-30 * Math.cos(t) + 0 * y), 1),
    1e-30 * Math.sin(1),
  ],
])("a state that starts at zero is right %s", async (...one) => {
  await expectExact(one);
});

/** A tank fills at a rate of 1, and from t = 2.5 on its outflow is collected in a second one. */
const overflowing = (outflow: string) =>
  model({ h: 0, F: 0, G: 0 }, { h: `1 - (${outflow})`, F: `(${outflow}) - F`, G: "F" }, 5.5);

describe.each([1e-6, 1e-8, 1e-10, 1e-12])("at rtol %s", (rtol) => {
  test.each<Case>([
    ["a valve", overflowing("h > 2.5 ? h - 2.5 : 0"), 1 + 5 * Math.exp(-3)],
    ["a pump that slides", overflowing("h >= 2.5 ? 9 : 0"), 2 + Math.exp(-3)],
  ])("the steps do not follow the rounding of the first drops through %s", async (...one) => {
    const { work, values } = await expectExact(one, { rtol });
    expect(Math.abs(values[2] / one[2] - 1)).toBeLessThan(10 * rtol);
    expect(work.steps).toBeLessThan(300);
  });
});

test("the steps do not follow the rounding through an opening that soon closes again", async () => {
  const opening = model({ x: 0, y: 0 }, { x: 1, y: "x > 2 ? (x - 2)^3*exp(300*(2 - x)) : 0" }, 10);
  const { work } = await expectExact(["", opening, 6 / 300 ** 4]);
  expect(work.steps).toBeLessThan(100);
});

test.each([
  model({ x: "9.81*0.3/7", v: 0 }, { x: "v", v: "9.81 - 7*x/0.3" }, 1000),
  model({ a: 1, z: 0 }, { a: "-a", z: "0.1*a + 0.2*a - 0.3*a" }, 10),
])("a state that only rounding moves costs nothing, and draws no warning", async (spec) => {
  const { work, values, audit } = await audited(spec);
  expect(work.steps).toBeLessThan(30);
  expect(Math.abs(values[1])).toBeLessThan(1e-12);
  expect(audit).toMatchObject({ passed: true, tightened: [] });
});

test("an atol that is given is obeyed, so a trough below it costs no steps", async () => {
  const options = { set: { depth: 20 }, span: [0, 20] };
  const [given, own] = [
    await onCpu(trough, { ...options, atol: 1e-6 }),
    await onCpu(trough, options),
  ];
  expect(given.work.steps).toBeLessThan(own.work.steps / 2);
  expect(Math.abs(given.values[0])).toBeLessThan(1e-6);
  expect(own.values[0] / Math.exp(-200)).toBeCloseTo(1, 2);
});
