import { expect, it } from "vitest";
import { maximumOver, smoothStretches } from "../../src/output/statistics.js";
import { spaced, worstError } from "../support/numbers.js";

/** Among them the middles of the end parts, where the two nearest samples are level. */
const places = [...spaced(0.01, 0.99, 99), 1 / 16 - 1e-7, 15 / 16 + 1e-7];

it("finds a peak that beats the best so far, wherever it lies between the samples", () => {
  const peaks = places.map((at) => maximumOver((x) => 1 - (x - at) ** 2, 0, 1, 0.999, 1e-8));
  expect(
    worstError(
      peaks,
      places.map(() => 1),
    ),
  ).toBeLessThan(1e-8);
});

it.each([1, -1])(
  "cuts at two zeros that lie between the same samples, with the sign %i",
  (sign) => {
    const cuts = places.flatMap((at) =>
      smoothStretches([(x) => sign * (1e-6 - (x - at) ** 2)], 0, 1, 1e-4).map(([, end]) => end),
    );
    expect(
      worstError(
        cuts,
        places.flatMap((at) => [at - 1e-3, at + 1e-3, 1]),
      ),
    ).toBeLessThan(1e-12);
  },
);
