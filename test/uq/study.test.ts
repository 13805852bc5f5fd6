import { describe, expect, test } from "vitest";
import { defineModel } from "../../src/node/index.js";
import { node } from "../../src/node/platform.js";
import {
  quantile,
  runStudy,
  type Chunk,
  type MorrisIndex,
  type SobolIndex,
  type Study,
  type StudyResult,
} from "../../src/node/uq.js";
import { solveChunks } from "../../src/uq/chunks.js";
import { mergeHealth } from "../../src/uq/health.js";
import { planStudy } from "../../src/uq/plan.js";
import { pageModule } from "../support/page.js";
import { PROBABILITIES, exactQuantile, momentsOf } from "./exact.js";

const page = pageModule<typeof import("./study.page.js")>(
  new URL("./study.page.ts", import.meta.url),
);

const DECAY = { parameters: { k: 1 }, states: { y: 1 }, derivatives: { y: "-k*y" }, span: [0, 2] };
const decay = defineModel(DECAY);
const onCpu = (
  model: Parameters<typeof runStudy>[0],
  study: Study,
  onChunk?: (chunk: Chunk) => void,
) => runStudy(model, { backend: "cpu", ...study }, { workers: 1, onChunk });

/** y(1) is the given function of x1, x2 and x3. */
const integralOf = (y: string) =>
  defineModel({
    parameters: { x1: 0, x2: 0, x3: 0 },
    states: { y: 0 },
    derivatives: { y },
    span: [0, 1],
  });

describe("y' = −k y with k uniform on (1/2, 3/2) matches its closed forms", () => {
  const study: Study = {
    vary: { k: "uniform(0.5,1.5)" },
    samples: 8192,
    saveAt: [2, 1],
    chunkSize: 5000,
    order: 4,
  };

  function expectClosedForms({ times, summaries }: StudyResult): void {
    times.forEach((t, i) => {
      const moment = (n: number): number =>
        (Math.exp(-0.5 * n * t) - Math.exp(-1.5 * n * t)) / (n * t);
      const summary = summaries.y[i];
      expect(summary.count).toBe(8192);
      expect(summary.mean / moment(1)).toBeCloseTo(1, 3);
      expect(summary.variance / (moment(2) - moment(1) ** 2)).toBeCloseTo(1, 3);
      for (const p of PROBABILITIES)
        expect(quantile(summary, p).value / Math.exp(-(1.5 - p) * t)).toBeCloseTo(1, 3);
    });
  }

  test("on the CPU", async () => expectClosedForms(await onCpu(decay, study)));

  test("on the GPU, where only the large chunk is reduced on the device", async () => {
    const { result, reductions } = await page.studyOnGpu(DECAY, study);
    expectClosedForms(result);
    expect([
      reductions,
      result.health.precisions.f32,
      result.health.audit?.passed,
      result.health.notes,
    ]).toEqual([2, 8192, true, []]);
  });

  test("on a GPU whose reduction fails", async () => {
    const { result } = await page.studyOnGpu(DECAY, study, true);
    expectClosedForms(result);
    expect(result.health.notes).toEqual([expect.stringMatching(/solved again and read back/)]);
  });
});

test("the variance survives a mean of 1e12 with a spread of 1e8 on both back ends", async () => {
  const study: Study = { vary: { y: "normal(1e12,1e8)" }, set: { k: 0 }, samples: 8192, order: 4 };
  const { result, reductions } = await page.studyOnGpu(DECAY, study);
  expect(reductions).toBe(2);
  for (const { summaries } of [result, await onCpu(decay, { ...study, chunkSize: 1000 })])
    expect(summaries.y[0].variance / 1e16).toBeCloseTo(1, 2);
});

test("streamed summaries are those of the stored members, less the failed ones", async () => {
  const model = defineModel({
    parameters: { p: 1 },
    states: { y: 1 },
    derivatives: { y: "p*y^2" },
    span: [0, 1],
  });
  const stored: number[] = [];
  const study: Study = {
    vary: { p: "uniform(-3,1.1)" },
    samples: 2000,
    sampler: "random",
    rows: true,
    chunkSize: 300,
  };
  const { summaries, health, inputs } = await onCpu(model, study, ({ rows }) =>
    rows?.statuses.forEach((status, i) => status === "ok" && stored.push(rows.values[i])),
  );
  const sorted = Float64Array.from(stored).sort();
  const [y] = summaries.y;
  expect(health.failed).toBeGreaterThan(20);
  expect([y.count, y.missing, y.max]).toEqual([stored.length, health.failed, sorted.at(-1)]);
  expect(y.mean / momentsOf(sorted).mean).toBeCloseTo(1, 12);
  expect(y.variance / momentsOf(sorted).variance).toBeCloseTo(1, 12);
  for (const p of PROBABILITIES)
    expect(Math.abs(quantile(y, p).value - exactQuantile(sorted, p))).toBeLessThanOrEqual(
      quantile(y, p).error,
    );
  expect(Math.min(...inputs[0].failed)).toBeGreaterThan(0.999);
  expect(Math.max(...inputs[0].ok)).toBeLessThan(1.001);
});

test("a chunk is the same alone as in its turn, and members do not depend on the chunks", async () => {
  const study: Study = {
    vary: { k: "lognormal(0,1)", y: "uniform(1,2)" },
    samples: 50,
    sampler: "lhs",
    seed: 5,
    rows: true,
    backend: "cpu",
  };
  const chunks: Chunk[] = [];
  for (const chunkSize of [16, 50])
    await onCpu(decay, { ...study, chunkSize }, (chunk) => chunks.push(chunk));
  const plan = planStudy(decay, { ...study, chunkSize: 16 });
  const alone: Chunk[] = [];
  for await (const chunk of solveChunks(plan, node, {}, { chunks: [2], beganOnGpu: false }))
    alone.push(chunk);
  const [{ rows, summaries }] = structuredClone(alone);
  expect([rows, summaries]).toEqual([chunks[2].rows, chunks[2].summaries]);
  expect(chunks.slice(0, 4).flatMap((chunk) => [...(chunk.rows?.values ?? [])])).toEqual([
    ...(chunks[4].rows?.values ?? []),
  ]);
});

test("notes that count members add up across chunks", async () => {
  const { health } = await onCpu(decay, {});
  const merged = mergeHealth(
    { ...health, notes: ["Plain.", "1 member moved."] },
    { ...health, notes: ["1200 members moved.", "Plain."] },
  );
  expect(merged.notes).toEqual(["Plain.", "1,201 members moved."]);
});

describe("sensitivity", () => {
  const indicesOf = <T = SobolIndex>({ sensitivity }: StudyResult): T[] =>
    sensitivity?.indices as T[];

  test("Ishigami's function has its known indices, inside the intervals", async () => {
    const result = await onCpu(integralOf("sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)"), {
      vary: { "x*": "uniform(-pi,pi)" },
      samples: 4096,
      sensitivity: "sobol",
      chunkSize: 3001,
    });
    const known = [
      [0.3139, 0.5576],
      [0.4424, 0.4424],
      [0, 0.2437],
    ];
    known.forEach(([first, total], i) => {
      const { S1, S1_conf, ST, ST_conf } = indicesOf(result)[i];
      expect(Math.abs(S1 - first)).toBeLessThan(Math.min(0.02, S1_conf));
      expect(Math.abs(ST - total)).toBeLessThan(Math.min(0.02, ST_conf));
    });
    expect([result.sensitivity?.warnings, result.summaries.y[0].count]).toEqual([[], 8192]);
  });

  test("the intervals are as wide as the scatter between seeds", async () => {
    const model = integralOf("x1 + 2*x2");
    const rows: SobolIndex[] = [];
    for (let seed = 0; seed < 60; seed++)
      rows.push(
        indicesOf(
          await onCpu(model, {
            vary: { x1: "uniform(0,1)", x2: "uniform(0,1)" },
            samples: 200,
            sampler: "random",
            seed,
            sensitivity: "sobol",
          }),
        )[0],
      );
    for (const name of ["S1", "ST"] as const) {
      const scatter = Math.sqrt(momentsOf(Float64Array.from(rows, (row) => row[name])).variance);
      const claimed = momentsOf(Float64Array.from(rows, (row) => row[`${name}_conf`])).mean / 1.96;
      expect(Math.abs(Math.log(claimed / scatter))).toBeLessThan(0.3);
    }
  });

  test("a group has one index, and a large mean does no harm but is warned of", async () => {
    const result = await onCpu(integralOf("1e9 + x1 + 2*x2 + x3"), {
      vary: { "x*": "uniform(0,1)" },
      groups: { x1: "outer", x3: "outer" },
      sensitivity: "sobol",
    });
    expect(indicesOf(result)).toMatchObject([
      { parameter: "outer", S1: expect.closeTo(1 / 3, 2), ST: expect.closeTo(1 / 3, 2) },
      { parameter: "x2", S1: expect.closeTo(2 / 3, 2) },
    ]);
    expect(result.sensitivity?.warnings).toEqual([expect.stringMatching(/solver's error/)]);
  });

  test("a failed member takes its whole sample out, and a constant output has no indices", async () => {
    const result = await onCpu(integralOf("x1 + x2 + sqrt(max(x3, 0) > 0.75 ? -1 : 0)"), {
      vary: { "x*": "uniform(0,1)" },
      sensitivity: "sobol",
      saveAt: [0, 1],
    });
    // Both of a sample's values of x3 must be low enough.
    expect(indicesOf(result)[3]).toMatchObject({
      t: 1,
      parameter: "x1",
      samples: 1024 * 0.75 ** 2,
      ST: expect.closeTo(0.5, 1),
    });
    expect(indicesOf(result)[0].S1).toBeNaN();
    expect(result.sensitivity?.warnings).toEqual([
      expect.stringMatching(/^448 of 1024 samples were left out/),
      expect.stringMatching(/no variance .*"y" at t = 0/),
    ]);
  });

  test("Morris's effects are exact for linear terms, and show a bend", async () => {
    const result = await onCpu(integralOf("-3*x1 + sin(x2)^2"), {
      vary: { x1: "uniform(0,2)", x2: "uniform(-pi,pi)", x3: "normal(0,1)" },
      sensitivity: "morris",
    });
    const [x1, x2, x3] = indicesOf<MorrisIndex>(result);
    expect(x1).toMatchObject({
      mu: expect.closeTo(-6, 6),
      mu_star: expect.closeTo(6, 6),
      sigma: expect.closeTo(0, 5),
    });
    expect(x2.sigma).toBeGreaterThan(0.5);
    expect([x3.mu_star, result.health.members]).toEqual([0, 32 * 4]);
  });
});
