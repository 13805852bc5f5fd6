// A driver that ends loops early, simulated. There is no audit, which would hide a failure here.
import { expect, test } from "vitest";
import { expectRungs } from "../../support/back-ends.js";
import { decay } from "../../support/models.js";
import { worstError } from "../../support/numbers.js";
import { pageModule } from "../../support/page.js";
import type { Solved } from "../../support/solved.js";

const page = pageModule<typeof import("./cut-loops.page.js")>(
  new URL("./cut-loops.page.ts", import.meta.url),
);

const CAUSE = "ends long loops early";
const saveAt = [0.25, 0.5, 1];
const options = { members: { k: [2] }, saveAt, audit: false };
const exact = saveAt.map((t) => Math.exp(-2 * t));

function expectRescue(solved: Solved) {
  expectRungs(solved, "f64");
  expect(solved.notes.join()).toContain(CAUSE);
  expect(worstError(solved.values, exact, Math.abs)).toBeLessThan(2e-4);
}

test("the self-test refuses a driver with lavapipe's limit", async () => {
  expectRescue(await page.solveCut(decay, options, "self-test", 65_535));
});

test.each([
  ["load", 3],
  ["predict", 20],
  ["linearise", 0],
  ["factor", 1],
  ["step", 100],
  ["output", 8],
])("a cut in `%s`, after %i turns, leaves the member to the CPU", async (kernel, turns) => {
  expectRescue(await page.solveCut(decay, options, kernel, turns));
});

test("so does a cut in the dense factorisation", async () => {
  expectRescue(await page.solveCut(decay, { ...options, linearSolver: "dense" }, "factor", 1));
});

test("a limit that is not reached does no harm", async () => {
  const solved = await page.solveCut(decay, options, "", 1e6);
  expectRungs(solved, "f32");
  expect(solved.notes.join()).not.toContain(CAUSE);
});

test("a forced precision does not keep the member on such a driver", async () => {
  expectRescue(await page.solveCut(decay, { ...options, precision: "f32" }, "output", 8));
});

test.each([
  ["sweeps that never began", "while (isAnyTeam(busy))", "while (isAnyTeam(false))"],
  ["sweeps that were broken off", "while (isAnyTeam(busy))", "if (isAnyTeam(busy))"],
  ["a factorisation that never ran", "  reportPivots(working);", ""],
])("%s cannot read as converged", async (_, text, replacement) => {
  expectRescue(await page.solveRewritten(decay, options, text, replacement));
});

test("a summary that misses members is refused", async () => {
  expect(await page.reduceCut(12_800, 50)).toContain(CAUSE);
  expect(await page.reduceCut(12_800, 1000)).toBe(12_800);
});
