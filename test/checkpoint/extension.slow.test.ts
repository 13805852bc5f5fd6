import { rmSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { stillServes } from "../../src/checkpoint/extension.js";
import { defineModel } from "../../src/node/index.js";
import { planStudy } from "../../src/uq/plan.js";
import type { Chunk } from "../../src/uq/types.js";
import { useWorkspace } from "./workspace.js";

const { path, text, run } = useWorkspace();
const DECAY = {
  parameters: { k: 1, c: 0 },
  states: { y: 1 },
  derivatives: { y: "c - k*y" },
  span: [0, 1],
};
const STUDY = "m.json --backend cpu --vary k=uniform(1,2) --vary c=uniform(0,1) --chunk-size 8";
const writeModel = (more = {}) =>
  writeFileSync(path("m.json"), JSON.stringify({ ...DECAY, ...more }));

test("more samples extend a folder, twice over, to the files of a run that had them from the start", async () => {
  writeModel();
  const study = `run ${STUDY} --correlate k,c=0.5`;
  await run(`${study} --samples 20 --checkpoint d`);
  expect((await run(`${study} --samples 30 --checkpoint d`)).stderr).toContain("2 of 4 chunks");
  // Neither a lost manifest nor new units lose the chunks.
  rmSync(path("d/manifest.json"));
  expect((await run(`${study} --samples 30 --checkpoint d`)).stderr).toContain("4 of 4 chunks");
  writeModel({ units: { t: "h" } });
  const files = (name: string) =>
    `--samples 50 --out ${name}.csv --summary ${name}-s.csv --intervals`;
  expect((await run(`${study} ${files("a")} --checkpoint d`)).stderr).toContain("3 of 7 chunks");
  await run(`${study} ${files("b")}`);
  expect([text("a.csv"), text("a-s.csv")]).toEqual([text("b.csv"), text("b-s.csv")]);
  expect(text("a-s.csv")).toContain("q_error,mean_low,mean_high,q01_low");
  expect((await run(`${study} --samples 30 --checkpoint d`, 2)).stderr).toContain(
    "50 in the folder",
  );
});

test("so they do for sensitivity indices, in shards", async () => {
  writeModel();
  await run(`sensitivity ${STUDY} --samples 5 --checkpoint d`);
  await Promise.all(
    [0, 1].map((i) => run(`sensitivity ${STUDY} --samples 12 --checkpoint d --shard ${i}/2`)),
  );
  expect((await run("merge d")).stdout).toBe(
    (await run(`sensitivity ${STUDY} --samples 12`)).stdout,
  );
});

test.each([
  ["--sampler lhs", "Latin hypercube"],
  ["--vary y=values(1,2)", "beside a grid"],
])("with %s they are refused, and the folder stays as it was", async (flags, reason) => {
  writeModel();
  await run(`run ${STUDY} ${flags} --samples 8 --checkpoint d`);
  const manifest = text("d/manifest.json");
  expect((await run(`run ${STUDY} ${flags} --samples 16 --checkpoint d`, 2)).stderr).toContain(
    reason,
  );
  expect(text("d/manifest.json")).toBe(manifest);
});

test("a chunk is solved again if the audit changed members that a larger study might not check", () => {
  const plan = planStudy(defineModel(DECAY), { vary: { k: "uniform(1,2)" }, chunkSize: 2 });
  const serves = (members: number[], tightened: number[]) =>
    stillServes(
      { count: 2, health: { audit: { members, tightened, unsettled: [] } } } as unknown as Chunk,
      0,
      plan,
    );
  expect([serves([0, 1], []), serves([0], [0]), serves([0, 1], [1])]).toEqual([true, true, false]);
});
