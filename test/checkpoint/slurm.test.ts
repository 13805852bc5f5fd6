import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { useWorkspace } from "./workspace.js";

const { path, text, run, stored } = useWorkspace();
const STUDY =
  "run robertson --backend cpu --span 0,40 --vary k1=uniform(0.02,0.06) --samples 24 --chunk-size 8".split(
    " ",
  );

/** Keeps each script and its arguments, as 1.sh and 1.args, and so on. */
const RECORDING = 'n=1; [ -e 1.sh ] && n=2; cat >$n.sh; echo "$@" >$n.args; echo "4$n;cluster"';

function withSbatch(body: string) {
  mkdirSync(path("bin"));
  writeFileSync(path("bin/sbatch"), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return { env: { PATH: `${path("bin")}:${process.env.PATH}` } };
}

const runScript = (name: string, env: object) =>
  spawnSync("sh", [path(name)], {
    cwd: path("bin"),
    env: { ...process.env, ...env },
    encoding: "utf8",
  });

test("the array and its merge give a single run's file, whatever is in the names", async () => {
  const odd = 'it\'s "a" $(touch ran) `touch ran`; %j\n#SBATCH --hold \\';
  const [folder, out] = [`-d ${odd}`, `${odd}.csv`];
  const flags = [
    `--checkpoint=${folder}`,
    "--out",
    out,
    "--slurm=2",
    "--sbatch",
    "--partition=gpu",
    "--sbatch=--gpus=1",
    "--sbatch-merge=-p short",
  ];
  expect((await run([...STUDY, ...flags], 0, withSbatch(RECORDING))).stderr).toMatch(
    /job 41.*job 42/s,
  );
  expect(text("1.sh")).toMatch(
    /^#!\/bin\/sh\n#SBATCH --requeue\n(#SBATCH .*\n)*#SBATCH --array=0-1\n#SBATCH --partition=gpu\n#SBATCH --gpus=1\ncd /,
  );
  expect(text("2.sh")).toContain("blendode-merge\n#SBATCH -p short\ncd ");
  expect(text("2.args")).toBe("--parsable --dependency=afterany:41\n");
  expect(stored(folder)).toEqual([]);

  // Only the solver would object to this number, so the allocation must have reached it.
  expect(
    runScript("1.sh", { SLURM_ARRAY_TASK_ID: "0", SLURM_CPUS_PER_TASK: "0" }).stderr,
  ).toContain("--workers: must be a whole number");
  for (const task of ["0", "1"])
    expect(runScript("1.sh", { SLURM_ARRAY_TASK_ID: task })).toMatchObject({ status: 0 });
  expect(runScript("2.sh", {})).toMatchObject({ status: 0 });
  expect(text(out)).toBe((await run(STUDY)).stdout);
  expect(existsSync(path("ran"))).toBe(false);
});

test("--dry-run prints the scripts, and neither submits nor writes", async () => {
  const { stdout, stderr } = await run(
    [...STUDY, "--checkpoint", "d", "--slurm", "5", "--sbatch=--time=9", "--dry-run"],
    0,
    withSbatch(RECORDING),
  );
  expect(stdout).toMatch(
    /--array=0-4\n#SBATCH --time=9\n.*--shard "\$SLURM_ARRAY_TASK_ID\/5".*#SBATCH --time=9\n.* merge --out d\/result.csv -- d\n$/s,
  );
  expect(stderr).toContain("2 shards of 5 with nothing to do");
  expect(readdirSync(path())).toEqual(["bin"]);
});

test("a merge that sbatch refuses is reported in its words, with the way to finish", async () => {
  const sbatch = withSbatch(
    '[ -e first ] && { echo "invalid partition" >&2; exit 1; }; cat >first; echo 7',
  );
  const { stderr } = await run(
    [...STUDY, "--checkpoint", "d", "--slurm", "2", "--report", "r.html"],
    2,
    sbatch,
  );
  expect(stderr).toMatch(/job 7.*blendode merge --report r.html -- d.*invalid partition/s);
});

test.each([
  [["--sbatch=--time=1\ntouch ran"], "on one line"],
  [["--sbatch=--array=0-9"], "follow from --slurm"],
  [[], "sbatch is not on the PATH"],
])("%j is refused where there is no Slurm", async (flags, words) => {
  expect(
    (
      await run([...STUDY, "--checkpoint", "d", "--slurm", "2", ...flags], 2, {
        env: { PATH: path() },
      })
    ).stderr,
  ).toContain(words);
});
