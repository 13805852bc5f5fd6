import { expect, test } from "vitest";
import { Ending } from "../../../src/backends/interface.js";
import { pageModule } from "../../support/page.js";

const page = pageModule<typeof import("./reports.page.js")>(
  new URL("./reports.page.ts", import.meta.url),
);

test("a report has a starter's fields for a starter, and lowDifference for any other", async () => {
  const h = 0.01;
  const tolerance = 1e-4;
  const { starter, next, failed } = await page.threeAttempts(h, tolerance);

  expect(starter).toMatchObject({ ending: Ending.Converged, lowDifference: 0 });
  expect(starter.speed).toBeCloseTo(h / tolerance, 2);
  expect(starter.startStiffness).toBeGreaterThan(0);
  expect(starter.startStiffness).toBeLessThan(1);

  expect(next).toMatchObject({ ending: Ending.Converged, startStiffness: 0 });
  expect(next.speed).toBeLessThan(starter.speed);
  expect(next.speed).toBeGreaterThan(starter.speed / 2);
  expect(next.lowDifference).toBeGreaterThan(0);

  // It ends before the kernel that measures these, and must not show the last attempt's.
  expect(failed).toMatchObject({ ending: Ending.NotFinite, lowDifference: 0 });
});
