import { mkdirSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { mix } from "../../src/uq/random.js";
import { until, useWorkspace } from "./workspace.js";
import { canUnshare } from "../support/namespaces.js";

const { path, text, run, start, stored } = useWorkspace();

const CHUNKS = 200;
const KILLS = 20;
const studyOf = (chunks: number) =>
  `run robertson --backend cpu --span 0,1e5 --save-at 1,1e5 --vary k1=uniform(0.02,0.06) --vary k3=loguniform(5e3,2e4) --samples ${chunks * 64 - 5} --chunk-size 64`;
const FEW_CHUNKS = 23;
const STUDY = studyOf(FEW_CHUNKS);
const files = (name: string) => `--out ${name}.csv --summary ${name}-summary.csv`;

/**
 * Chunks are merged in order however they were solved, so even the summaries' rounding is the same.
 */
function expectSame(a: string, b: string): void {
  for (const ending of [".csv", "-summary.csv"])
    expect(text(a + ending) === text(b + ending), `${a}${ending} equals ${b}${ending}`).toBe(true);
}

test("a study that is killed at twenty random points gives the bytes of one that is not", async () => {
  await run(`${studyOf(CHUNKS)} ${files("whole")}`);
  const command = `${studyOf(CHUNKS)} --checkpoint d ${files("resumed")}`;
  let killed = 0;
  for (let kill = 0; kill < KILLS; kill++) {
    const before = stored("d");
    const { child, outcome } = start(command);
    let ended = false;
    void outcome.then(() => (ended = true));
    // Points are set by progress, so that they fall inside the run on a machine of any speed. The
    // delay spreads them over a chunk's life.
    const target = Math.min(CHUNKS, before.length + 1 + (mix(2 * kill + 1) % 5));
    await until("the next point", () => ended || stored("d").length >= target);
    await setTimeout(mix(2 * kill + 2) % 12);
    child.kill("SIGKILL");
    const { signal, stderr } = await outcome;
    if (signal === "SIGKILL") killed++;
    expect(stderr).not.toContain("damaged");
    expect(stored("d")).toEqual(expect.arrayContaining(before));
  }
  expect(killed).toBe(KILLS);
  await run(command);
  expectSame("resumed", "whole");
});

test("so do 1, 3 and 7 shards that run at once", async () => {
  await run(`${STUDY} ${files("whole")}`);
  for (const count of [1, 3, 7]) {
    await Promise.all(
      Array.from({ length: count }, (_, index) =>
        run(
          `${STUDY} --workers ${1 + (index % 2)} --checkpoint d${count} --shard ${index}/${count}`,
        ),
      ),
    );
    await run(`merge d${count} ${files(`merged${count}`)}`);
    expectSame(`merged${count}`, "whole");
  }
});

test.skipIf(!canUnshare)("a disk that fills up loses nothing that was stored", async () => {
  mkdirSync(path("small"));
  // The small disk exists only for this command, so what it holds is copied out.
  const under = [
    "unshare",
    "--mount",
    "sh",
    "-c",
    'mount -t tmpfs -o size=100k none small && "$@"; status=$?; cp -r small/d d; exit $status',
    "sh",
  ];
  const { stderr } = await run(`${STUDY} --checkpoint small/d`, 2, { under });
  const [, failedAt] = /chunk (\d+) cannot be stored: no space left on device/.exec(stderr) ?? [];
  expect((await run(`${STUDY} --checkpoint d ${files("resumed")}`)).stderr).toContain(
    `Resuming:  ${failedAt} of ${FEW_CHUNKS} chunks`,
  );
  await run(`${STUDY} ${files("whole")}`);
  expectSame("resumed", "whole");
});
