import { describe, expect, test } from "vitest";
import { BACK_ENDS, onGpu } from "../support/back-ends.js";
import { expectExact, model, type Case } from "../support/closed-forms.js";
import { spaced, worstError } from "../support/numbers.js";
import { PLACES } from "../support/places.js";

const ROOT_PI = Math.sqrt(Math.PI);

/** Each is a pulse in x, of a known area. */
const PULSES: readonly [name: string, pulse: string, area: number][] = [
  ["a bell", "1e4*exp(-((x - 37.3)/1e-4)^2)", ROOT_PI],
  ["a bell written as a product", "1e3*exp(-1e6*(x - 37.3)*(x - 37.3))", ROOT_PI],
  ["a bell below the line", "1e4/exp(((x - 37.3)/1e-4)^2)", ROOT_PI],
  ["a power below the line", "1e4/2^(((x - 37.3)/1e-4)^2)", ROOT_PI / Math.sqrt(Math.LN2)],
  ["a cusp", "1e3*exp(-1e3*abs(x - 37.3))", 2],
  ["two tanh", "50*(tanh((x - 50.2)/1e-4) - tanh((x - 50.21)/1e-4))", 1],
  ["the slope of tanh", "1e3*(1 - tanh((x - 7.7)*1e3)^2)", 2],
  ["two sigmoids that overflow", "100/(1 + exp(-(x - 50.2)*1e3))/(1 + exp((x - 50.21)*1e3))", 1],
  ["the slope of a sigmoid", "100*exp((x - 50.2)*100)/(1 + exp((x - 50.2)*100))^2", 1],
  ["a hyperbolic secant", "4e3/(exp((x - 7.7)*1e3) + exp(-(x - 7.7)*1e3))^2", 2],
  ["a resonance", "1e-5/(1e-10 + (x - 61.7)^2)", Math.PI],
  ["a high power", "1e2*sin(x*pi/131)^2e6", 1e2 * (131 / Math.PI) * Math.sqrt(Math.PI / 1e6)],
  ["a triangle", "100*max(0, 1 - abs(x - 50)/0.01)", 1],
  ["two ramps", "min(1, max(0, 10*(x - 50))) - min(1, max(0, 10*(x - 51)))", 1],
];

describe.each(PULSES)("%s", (name, pulse, area) => {
  test("in a state is not stepped over", async () => {
    await expectExact([name, model({ x: 0, y: 1 }, { x: 1, y: pulse }, 100), 1 + area]);
  });

  test("in time is not stepped over, by a state that starts at zero", async () => {
    await expectExact([
      name,
      model({ y: 0 }, { y: pulse }, 100, { definitions: { x: "t" } }),
      area,
    ]);
  });
});

test.each<Case>([
  [
    "a pulse at the start of a piece",
    model({ y: 1 }, { y: "t > 5 ? 1e14*(t - 5)*exp(-1e7*(t - 5)) : 0" }, 100),
    2,
  ],
  [
    "a train of pulses",
    model({ y: 1 }, { y: "exp(1e4*(cos(t - 1) - 1))" }, 40 * Math.PI),
    1 + 0.2 * Math.sqrt(2 * Math.PI),
  ],
])("%s is not stepped over", async (...one) => {
  await expectExact(one);
});

const bells = model({ y: 1 }, { y: "exp(-((t - at)/0.001)^2)/0.001" }, 100, {
  parameters: { at: 50 },
});
const at = spaced(3, 97, 9);

test.each(BACK_ENDS)("on the %s each member meets its own pulse", async (_, solve) => {
  const { values } = await solve(bells, { members: { at }, audit: false }, "gpu");
  expect(
    worstError(
      values,
      at.map(() => 1 + ROOT_PI),
    ),
  ).toBeLessThan(2e-3);
});

test.each(PLACES)("a live ensemble on the %s does too", async (_, place) => {
  const moves = [10, 20, 60, 100].map((to) => ({ to }));
  const results = await place.live(bells, { members: { at }, audit: false }, moves);
  expect(
    worstError(
      results[3].values,
      at.map(() => 1 + ROOT_PI),
    ),
  ).toBeLessThan(2e-3);
});

describe("a feature that is narrower than the tolerance", () => {
  // Melting takes 10 of the 60 units of time.
  const melting: Case = [
    "",
    model({ T: 250 }, { T: "1/(1 + 1e4*exp(-((T - 273.15)/0.001)^2)/sqrt(pi))" }, 60),
    300,
  ];

  test("is resolved", async () => {
    await expectExact(melting);
  });

  test("moves a member up from f32, which cannot resolve it", async () => {
    await expectExact(melting, {}, (spec, options) => onGpu(spec, options, "df64"));
  });

  test("does not hold a state that should break away", async () => {
    // v follows the belt until t = 1, and then gains (t − 1)²/2.
    await expectExact(["", model({ v: 5 }, { v: "t - tanh((v - 5)/1e-7)" }, 3), 7]);
  });
});
