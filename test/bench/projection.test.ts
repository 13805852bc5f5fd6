import { expect, test } from "vitest";
import type { Counts } from "../../bench/gpu/counts.js";
import { project } from "../../bench/gpu/projection.js";

test("a projection is bound by the slower of device and controller, and by readbacks when few members are in flight", () => {
  const counts = { perMember: { bytes: 3e6, steps: 100 }, batches: 2, slots: 1000 } as Counts;
  expect(project(counts, 1e-7, 1e11).rate).toBeCloseTo(1e5 / 3);
  expect(project(counts, 1e-7, 1e12)).toMatchObject({
    rate: expect.closeTo(1e5),
    controllerShare: expect.closeTo(10 / 13),
    delayedRate: expect.closeTo(2 / 1.013e-3),
  });
});
