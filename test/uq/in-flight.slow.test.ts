import { describe, expect, test } from "vitest";
import { JointClock, JointProgress } from "../../src/uq/in-flight.js";
import type { Chunk, Study } from "../../src/uq/types.js";
import { spaced } from "../support/numbers.js";
import { pageModule } from "../support/page.js";

const page = pageModule<typeof import("./in-flight.page.js")>(
  new URL("./in-flight.page.ts", import.meta.url),
);

const DECAY = { parameters: { k: 1 }, states: { y: 1 }, derivatives: { y: "-k*y" }, span: [0, 2] };
const CLEAN = { reason: undefined, leaked: 0, errors: [] };

const k = spaced(0.5, 2, 3000);
const listed: Study = { members: { k }, chunkSize: 125, rows: true, order: 4 };

/** All that is stored of some chunks, but their times. */
const contentOf = (chunks: Chunk[]) =>
  chunks.map((chunk) => ({ ...chunk, health: { ...chunk.health, seconds: undefined } }));
const valuesOf = (chunks: Chunk[]) => chunks.flatMap(({ rows }) => [...rows!.values]);

function expectDecayed(chunks: Chunk[]): void {
  const values = valuesOf(chunks);
  const errors = values.map((value, i) => Math.abs(value / Math.exp(-2 * k[i]) - 1));
  expect(values).toHaveLength(k.length);
  expect(Math.max(...errors)).toBeLessThan(1e-3);
}

/** Each chunk in a run of its own, as a shard might have it. */
async function oneByOne(study: Study, indices: number[]): Promise<Chunk[]> {
  const chunks: Chunk[] = [];
  for (const index of indices)
    chunks.push(...(await page.studyLogged(DECAY, study, { only: [index], workers: 1 })).chunks);
  return chunks;
}

describe("a study on the GPU", () => {
  test("holds as many members as one solve, in a fraction of its chunks' submissions", async () => {
    const whole = await page.solveLogged(DECAY, { members: { k }, order: 4 });
    const study = await page.studyLogged(DECAY, listed);
    expect(study).toMatchObject(CLEAN);
    expect(study.chunks.map(({ first }) => first)).toEqual(spaced(0, 2875, 24).map(Math.round));
    expectDecayed(study.chunks);
    expect(study.stateBytes[0]).toBe(whole.stateBytes[0]);
    // One after another, its 24 chunks would each take about as many as the solve.
    expect(study.submissions).toBeLessThan(4 * whole.submissions);
  });

  test("gives each chunk, with its own audit, as it is alone and with any workers", async () => {
    const study = {
      vary: { k: "uniform(1,2)" },
      samples: 2e5,
      chunkSize: 500,
      rows: true,
      order: 4,
    };
    const only = [0, 1, 7, 399];
    const { chunks } = await page.studyLogged(DECAY, study, { only, workers: 3 });
    expect(contentOf(chunks)).toEqual(contentOf(await oneByOne(study, only)));
    for (const { first, health } of chunks) {
      expect(health.precisions.f32).toBe(500);
      expect(health.notes).toEqual([expect.stringContaining("bound by readbacks")]);
      expect(health.audit?.members[0]).toSatisfy((i: number) => i >= first && i < first + 500);
    }
  });

  test("gives members their own spans, in places that are used again", async () => {
    const ends = spaced(1, 3, k.length);
    const study = { ...listed, span: [0, ends], chunkSize: 100, memoryBudget: 40_000 };
    const { chunks, ...facts } = await page.studyLogged(DECAY, study);
    const errors = valuesOf(chunks).map((y, i) => Math.abs(y / Math.exp(-k[i] * ends[i]) - 1));
    expect(facts).toMatchObject(CLEAN);
    expect(Math.max(...errors)).toBeLessThan(1e-3);
  });

  describe("whose members climb", () => {
    // In f32, c + y - c leaves y with too few digits where c is large. Some c are beyond its range.
    const CLIMBS = {
      ...DECAY,
      parameters: { k: 1, c: 0 },
      states: { y: 1, z: "c" },
      derivatives: { y: "-k*((z + y) - z)", z: "0" },
    };
    const c = Array.from({ length: 600 }, (_, i) => [1e5, 1e60][i % 25] ?? 0);
    const members = { k: k.slice(0, 600), c };
    const study: Study = { ...listed, members, chunkSize: 50, audit: false };

    test("runs its rungs side by side, or in turn within a budget, to the same chunks", async () => {
      const free = await page.studyLogged(CLIMBS, study);
      const memoryBudget = Math.floor(free.peak / 3);
      const tight = await page.studyLogged(CLIMBS, { ...study, memoryBudget }, { workers: 1 });
      expect([free, tight]).toMatchObject([CLEAN, CLEAN]);
      expect(tight.peak).toBeLessThanOrEqual(memoryBudget);
      expect(contentOf(tight.chunks)).toEqual(contentOf(free.chunks));
      for (const { health } of free.chunks)
        expect(health.precisions).toEqual({ f32: 46, df64: 2, f64: 2 });
    });
  });

  test("summarises several chunks on the device at once, as each alone, within the budget", async () => {
    const memoryBudget = 4e6;
    const study: Study = {
      members: { k: spaced(0.5, 2, 15_001) },
      chunkSize: 5000,
      order: 4,
      memoryBudget,
    };
    const { chunks, ...facts } = await page.studyLogged(DECAY, study);
    expect(facts).toMatchObject(CLEAN);
    expect(facts.peak).toBeLessThanOrEqual(memoryBudget);
    expect(contentOf(chunks.slice(2))).toEqual(contentOf(await oneByOne(study, [2, 3])));
    for (const { first, count, summaries, health } of chunks.slice(0, 3)) {
      const [{ min, max }] = summaries!;
      // A summary on the device holds values of f32.
      expect([Math.fround(max), health.audit?.passed]).toEqual([max, true]);
      expect(max / Math.exp(-2 * (0.5 + 1e-4 * first))).toBeCloseTo(1, 3);
      expect(min / Math.exp(-2 * (0.5 + 1e-4 * (first + count - 1)))).toBeCloseTo(1, 3);
    }
  });

  test("solves only a few chunks ahead of a reader that waits", async () => {
    const study = { ...listed, memoryBudget: 40_000 };
    const { chunks, finishedWhileHeld } = await page.studyLogged(DECAY, study, {
      holdsFirst: true,
    });
    expectDecayed(chunks);
    expect(finishedWhileHeld).toBeLessThan(k.length / 3);
  });

  test("never takes its progress back, and records no more seconds than have passed", async () => {
    const { progress, chunks, wallSeconds } = await page.studyLogged(DECAY, listed);
    for (const key of ["finished", "fraction"] as const) {
      const reported = progress.map((report) => report[key]);
      expect(reported).toEqual(reported.toSorted((a, b) => a - b));
    }
    expect(progress.at(-1)).toMatchObject({ finished: 3000, total: 3000, fraction: 1 });
    const seconds = chunks.flatMap(({ health }) => Object.values(health.seconds));
    expect(seconds.reduce((a, b) => a + b)).toBeLessThanOrEqual(wallSeconds);
  });

  test("goes on with a new device, and loses no chunk", async () => {
    const study = { ...listed, backend: "gpu", memoryBudget: 200_000 } as const;
    const lost = await page.studyLogged(DECAY, study, { loseAt: 30 });
    expect(lost).toMatchObject({ reason: undefined, leaked: 0 });
    expect(lost.chunks.flatMap(({ health }) => health.notes).join()).toContain("a new device");
    expect(valuesOf(lost.chunks)).toEqual(valuesOf((await page.studyLogged(DECAY, study)).chunks));
  });

  test("reads back the chunks whose values were lost with their device", async () => {
    const study: Study = { vary: { k: "uniform(1,2)" }, samples: 15_000, chunkSize: 5000 };
    const { chunks, reason } = await page.studyLogged(
      DECAY,
      { ...study, order: 4, backend: "gpu" },
      { loseAt: 6 },
    );
    expect(reason).toBeUndefined();
    for (const { summaries, health } of chunks) {
      expect(health.notes.join()).toContain("read back");
      expect(summaries![0].mean / ((Math.exp(-2) - Math.exp(-4)) / 2)).toBeCloseTo(1, 2);
    }
  });

  test("submits nothing after a signal, and frees its buffers then or if it is left", async () => {
    const study = { ...listed, memoryBudget: 200_000 };
    expect(await page.studyLogged(DECAY, study, { stopAt: 25 })).toMatchObject({
      ...CLEAN,
      reason: "enough",
      submissions: 25,
    });
    expect(await page.studyLogged(DECAY, study, { leaveAfter: 1 })).toMatchObject(CLEAN);
  });
});

test("chunks that overlap are each charged for the time that no earlier one was", () => {
  const clock = new JointClock();
  const seconds = { compile: 2, solve: 6, audit: 0, sample: 0, summarise: 0 };
  const flights = [0, 2000, 1000, 20_000].map((start) => ({ start, end: start + 8000 }));
  expect(flights.map((flight) => clock.charge(seconds, flight))).toMatchObject([
    { compile: 2, solve: 6 },
    { compile: 0.5, solve: 1.5 },
    { compile: 0, solve: 0 },
    { compile: 2, solve: 6 },
  ]);
});

test("a chunk that is solved again takes no progress back", () => {
  const seen: number[][] = [];
  const progress = new JointProgress(20, ({ finished, fraction }) =>
    seen.push([finished, fraction]),
  );
  const report = progress.add();
  for (const finished of [5, 10, 0, 10])
    report({ finished, total: 10, fraction: finished / 10, phase: "solving" });
  expect(seen).toEqual([[5, 0.25], ...new Array(3).fill([10, 0.5])]);
});
