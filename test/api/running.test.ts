import { expect, test, vi } from "vitest";
import type { Progress } from "../../src/index.js";
import { onCpu } from "../support/back-ends.js";
import { blowUp, rotor } from "../support/models.js";
import { spaced } from "../support/numbers.js";

/** Days of work, if nothing stops it. */
const ENDLESS = { span: [0, 1e9], maxSteps: 2 ** 31, members: { w: spaced(1, 2, 100) } };

test.each([1, 3])(
  "a signal from a timer stops a run on %i threads in the middle of a member",
  async (workers) => {
    await expect(
      onCpu(rotor, { ...ENDLESS, workers, signal: AbortSignal.timeout(300) }),
    ).rejects.toMatchObject({ name: "TimeoutError" });
  },
);

test("a signal that has already fired starts nothing", async () => {
  const onProgress = vi.fn();
  await expect(
    onCpu(rotor, { ...ENDLESS, onProgress, signal: AbortSignal.abort("enough") }),
  ).rejects.toBe("enough");
  expect(onProgress).not.toHaveBeenCalled();
});

test("progress never falls, and ends complete though members fail", async () => {
  const reports: Progress[] = [];
  const { failed } = await onCpu(blowUp, {
    members: { p: spaced(-1, 1, 1000) },
    onProgress: (progress) => reports.push(progress),
  });
  expect(failed.length).toBe(250);
  for (const key of ["fraction", "finished"] as const)
    expect(reports.map((report) => report[key])).toEqual(
      reports.map((report) => report[key]).sort((a, b) => a - b),
    );
  expect(reports.at(-1)).toMatchObject({ finished: 1000, total: 1000, fraction: 1 });
});

test("two solves of one model at once give what each gives alone", async () => {
  const runs = [1, 2].map((w) => () => onCpu(rotor, { span: [0, 3e4], set: { w }, rtol: 1e-8 }));
  const together = await Promise.all(runs.map((run) => run()));
  for (const [i, run] of runs.entries()) expect(together[i].members).toEqual((await run()).members);
});
