import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { expect, test } from "vitest";
import { until, useWorkspace } from "./workspace.js";

const { path, text, run, start, stored } = useWorkspace();
const INPUTS = "robertson --backend cpu --span 0,40 --vary k1=uniform(0.02,0.06)";
const STUDY = `run ${INPUTS} --samples 60 --chunk-size 8`;

test("merge names the missing shards, and then writes what a single run does", async () => {
  await run(`${STUDY} --out one.csv --summary one-summary.csv`);
  await run(`${STUDY} --checkpoint d --shard 1/3 --out unwritten.csv`);
  expect(stored("d")).toEqual([1, 4, 7]);
  expect((await run("merge d --out all.csv", 2)).stderr).toContain("Missing shards, of 3: 0, 2.");
  expect((await run("status d")).stdout).toMatch(
    /3 of 8 chunks.*1 of 3 complete; unfinished: 0, 2.*CPU.*20 ok/s,
  );
  expect(readdirSync(path()).filter((name) => /^(all|unwritten)/.test(name))).toEqual([]);

  await Promise.all([0, 2].map((shard) => run(`${STUDY} --checkpoint d --shard ${shard}/3`)));
  await run("merge d --out all.csv --summary all-summary.csv --report all.html");
  expect(text("all.csv")).toBe(text("one.csv"));
  expect(text("all-summary.csv")).toBe(text("one-summary.csv"));
  expect(text("all.html")).toContain("<svg");
  const [merged, single] = ["all", "one"].map((name) => JSON.parse(text(`${name}.csv.json`)));
  for (const key of ["file", "model", "study"]) expect(merged[key]).toEqual(single[key]);
});

test("sensitivity shards that race for a new folder merge to the same indices", async () => {
  const study = `sensitivity ${INPUTS} --vary k*3=loguniform(5e3,2e4) --output A --samples 16 --chunk-size 12`;
  await Promise.all([0, 1].map((shard) => run(`${study} --checkpoint a/b --shard ${shard}/2`)));
  expect((await run("merge a/b")).stdout).toBe((await run(study)).stdout);
});

test("merge needs neither the model's file nor the members', and keeps failed members failed", async () => {
  writeFileSync(
    path("model.json"),
    JSON.stringify({
      parameters: { k: 1 },
      states: { x: 1 },
      definitions: { loss: "k*x" },
      derivatives: { x: "-loss" },
    }),
  );
  writeFileSync(path("members.csv"), "k,loss_factor,end\n1,2,1\nNaN,1,2\n3,1,0.5\n");
  const study = "run model.json --backend cpu --members members.csv --span 0,end --chunk-size 2";
  const { stdout } = await run(study, 1);
  await run(`${study} --checkpoint d --shard 0/1`, 1);
  for (const name of ["model.json", "members.csv"]) rmSync(path(name));
  expect((await run("merge d", 1)).stdout).toBe(stdout);

  truncateSync(
    path(
      "d",
      readdirSync(path("d")).find((name) => name.startsWith("columns"))!,
    ),
    8,
  );
  expect((await run("merge d", 2)).stderr).toContain("is damaged");
});

test("damaged and misplaced chunks are solved again, and only they", async () => {
  const { stdout } = await run(`${STUDY} --checkpoint d`);
  const chunk = (index: number) => path(`d/chunks/0/${index}.chunk`);
  const inode = statSync(chunk(0)).ino;
  truncateSync(chunk(2), 300);
  copyFileSync(chunk(4), chunk(5));
  const [old, young] = ["old", "young"].map((name) => path(`d/chunks/0/.blendode-${name}.tmp`));
  for (const draft of [old, young]) writeFileSync(draft, "half");
  utimesSync(old, 0, 0);
  expect(await run("merge d", 2)).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("Damaged chunks: 2, 5."),
  });

  expect(await run(`${STUDY} --checkpoint d`)).toMatchObject({
    stdout,
    stderr: expect.stringContaining("2 damaged chunks will be solved again"),
  });
  expect(statSync(chunk(0)).ino).toBe(inode);
  expect([old, young].map((draft) => existsSync(draft))).toEqual([false, true]);
});

test("another study is refused with what differs, even when the manifest is lost", async () => {
  await run(`${STUDY} --checkpoint d --summary s.csv`);
  const { stderr } = await run(`${STUDY} --checkpoint d --seed 4`, 2);
  expect(stderr).toContain("--seed: 0 in the folder, 4 now");
  expect(stderr).toContain("summaries but not the members");
  expect((await run("merge d --out x.csv", 2)).stderr).toContain("Ask for --summary");

  writeFileSync(path("d/manifest.json"), text("d/manifest.json").replace('"seed": 0', '"seed": 4'));
  expect((await run("status d", 2)).stderr).toContain("is damaged");
  rmSync(path("d/manifest.json"));
  expect((await run(`${STUDY} --checkpoint d --seed 4`, 2)).stderr).toContain(
    "chunks of a different study",
  );
  expect((await run(`${STUDY} --checkpoint d --summary s.csv`)).stderr).toContain(
    "8 of 8 chunks already stored",
  );
});

test("of two studies that race for a folder, one is refused", async () => {
  const outcomes = await Promise.all(
    [1, 2].map((seed) => start(`${STUDY} --checkpoint d --seed ${seed}`).outcome),
  );
  expect(outcomes.map(({ status }) => status).sort()).toEqual([0, 2]);
  expect((await run("merge d")).stdout).toBe(outcomes.find(({ status }) => status === 0)?.stdout);
});

test.each(["SIGINT", "SIGTERM"] as const)(
  "%s keeps what is finished, and says how much",
  async (signal) => {
    const { child, outcome } = start(
      `run ${INPUTS} --samples 900000 --chunk-size 1000 --workers 1 --checkpoint d`,
    );
    await until("a chunk", () => stored("d").length > 0);
    child.kill(signal);
    expect(await outcome).toMatchObject({
      signal,
      stderr: expect.stringContaining(`Stopped with ${stored("d").length} of 900 chunks stored`),
    });
    expect(readdirSync(path("d/chunks/0"))).toHaveLength(stored("d").length);
  },
);

test("a write that fails is named, and leaves the stored chunks as they were", async () => {
  await run(`${STUDY} --checkpoint d --shard 0/2`);
  const { stderr } = await run(`${STUDY} --checkpoint d`, 2, {
    under: ["sh", "-c", 'ulimit -f 1; exec "$@"', "sh"],
  });
  expect(stderr).toMatch(/chunk 1 cannot be stored: file too large.*are safe/);
  expect(readdirSync(path("d/chunks/0"))).toHaveLength(4);
  expect((await run("status d")).stdout).toContain("4 of 8 chunks");
});

test.each([
  [`${STUDY} --shard 0/2`, "--shard: needs --checkpoint"],
  [`${STUDY} --checkpoint d --shard 2/2`, "I from 0 to N − 1"],
  [`${STUDY} --checkpoint site/manifest.json`, "is not a folder"],
  [`${STUDY} --checkpoint site`, "is not blendode's"],
  [
    `sensitivity ${INPUTS} --vary k2=uniform(1,2) --vary k3=uniform(1,2) --samples 128 --save-at 0:0.0025:40 --checkpoint d`,
    "--output: 3 outputs at 16001 times",
  ],
  ["merge d", "is not a checkpoint folder"],
])("%s is refused", async (args, words) => {
  mkdirSync(path("site"));
  writeFileSync(path("site/manifest.json"), "{}");
  expect((await run(args, 2)).stderr).toContain(words);
  expect(readdirSync(path(), { recursive: true })).toEqual(["site", "site/manifest.json"]);
});
