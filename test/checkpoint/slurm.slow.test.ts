// Runs a study on a real Slurm: Debian's slurmctld, slurmd, slurm-client and munge, in namespaces
// of its own.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { until, useWorkspace } from "./workspace.js";
import { canUnshare } from "../support/namespaces.js";

const { path, text, run, stored } = useWorkspace();
const STUDY =
  "run emep --backend cpu --vary nox=loguniform(0.1,10) --samples 960 --chunk-size 16".split(" ");
const POLL_MS = 300;

const installed = process.env.CI === "true" || existsSync("/usr/sbin/slurmctld");

async function startCluster() {
  mkdirSync(path("cluster"));
  const script = fileURLToPath(new URL("slurm-cluster.sh", import.meta.url));
  const child = spawn(
    "unshare",
    ["--net", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc", "sh", script],
    { cwd: path("cluster") },
  );
  const closed = once(child, "close");
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (piece) => (log += piece));

  const setting = {
    under: ["nsenter", `--target=${child.pid}`, "--net", "--uts"],
    env: { SLURM_CONF: path("cluster/slurm.conf") },
  };
  return {
    setting,
    log: () => log,
    ask: (...words: string[]) =>
      spawnSync(setting.under[0], [...setting.under.slice(1), ...words], {
        env: { ...process.env, ...setting.env },
        encoding: "utf8",
      }),
    waitFor: (what: string, holds: () => boolean, pause = POLL_MS) =>
      until(
        what,
        () => {
          if (child.exitCode !== null) throw new Error(`The cluster ended before ${what}.`);
          return holds();
        },
        pause,
      ),
    async stop() {
      child.stdin.destroy();
      await closed;
    },
  };
}

test.skipIf(!canUnshare || !installed)(
  "an EMEP array with a task that is requeued merges to the bytes of a local run",
  async () => {
    const { setting, log, ask, waitFor, stop } = await startCluster();
    const folder = "a $study's folder";
    try {
      // Until this file exists, the namespaces may not, and a client would speak to the machine's
      // own network.
      await waitFor("its start", () => existsSync(path("cluster/started")));
      await waitFor(
        "an idle node",
        () => ask("sinfo", "--noheader", "--format=%t").stdout.trim() === "idle",
      );
      const flags = [
        "--checkpoint",
        folder,
        "--out",
        "merged.csv",
        "--slurm",
        "2",
        "--sbatch=--partition=check",
        "--sbatch=--time=30",
        "--sbatch=--cpus-per-task=1",
      ];
      const [, array] =
        /job (\d+), an array/.exec((await run([...STUDY, ...flags], 0, setting)).stderr) ?? [];

      await waitFor("a chunk of task 0", () => stored(folder).includes(0), 10);
      expect(ask("scontrol", "requeue", `${array}_0`)).toMatchObject({ status: 0 });
      // Slurm holds the task back for a while, which the local run fills.
      await run([...STUDY, "--out", "local.csv"]);
      await waitFor("an empty queue", () => {
        const { status, stdout } = ask("squeue", "--noheader");
        return status === 0 && stdout === "";
      });

      expect(text(`slurm-${array}_0.out`)).toMatch(
        /Resuming: +\d+ of 30 chunks.*0\/2 is complete/s,
      );
      expect(text("merged.csv") === text("local.csv"), "the merge equals the local run").toBe(true);
      expect((await run(["status", folder])).stdout).toContain("2 of 2 complete");
    } catch (error) {
      console.error(log());
      throw error;
    } finally {
      await stop();
    }
  },
);
