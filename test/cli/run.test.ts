import { once } from "node:events";
import { readFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { folderWith } from "../io/folder.js";
import { type Outcome, rowsOf, useCommand } from "./command.js";

const start = useCommand();

const FILES = {
  "decay.json": JSON.stringify({
    parameters: { k: 1 },
    states: { y: 1, z: 0 },
    derivatives: { y: "-k*y", z: "k*y" },
    span: [0, 1],
  }),
  "blow-up.json": JSON.stringify({
    parameters: { p: 1 },
    states: { y: 1 },
    derivatives: { y: "p*y^2" },
    span: [0, 2],
  }),
  "members.csv": "k,y\n1,2\n3,4\n",
};

function blendode(args: string, input = "", folder = folderWith(FILES)): Promise<Outcome> {
  const { child, outcome } = start(folder, args);
  child.stdin.end(input);
  return outcome;
}

test("a row for each member and saved time goes to standard output, and the summary to standard error", async () => {
  const { status, stdout, stderr } = await blendode(
    "run decay.json --members members.csv --save-at 1,0.5 --rtol 1e-10 --backend cpu",
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /^member,status,precision,t,k,y_0,y,z\n0,ok,f64,1,1,2,.*\n0,ok,f64,0\.5,1,2,.*\n1,ok,f64,1,3,4,.*\n1,ok,f64,0\.5,3,4,.*\n$/,
  );
  for (const { t, k, y_0, y } of rowsOf(stdout))
    expect(+y).toBeCloseTo(+y_0 * Math.exp(-k * +t), 8);
  expect(stderr).toMatch(
    /Back end: +CPU\nMembers: +2 ok\nPrecision: 2 in f64\nAudit: +passed: 2 .*\nTime: .* solving/,
  );
});

test("a built-in model runs into --out, and --quiet prints nothing", async () => {
  const folder = folderWith();
  expect(
    await blendode("run robertson --span 0,1e5 --backend cpu --out out.csv --quiet", "", folder),
  ).toMatchObject({ status: 0, stdout: "", stderr: "" });
  expect(readdirSync(folder)).toEqual(["out.csv", "out.csv.json"]);
  expect(+rowsOf(readFileSync(join(folder, "out.csv"), "utf8"))[0].A).toBeCloseTo(0.01787, 4);
});

test("a second run replaces the file and the record of the first", async () => {
  const folder = folderWith(FILES);
  for (const k of [1, 2])
    expect(
      await blendode(`run decay.json --set k=${k} --backend cpu --out out --quiet`, "", folder),
    ).toMatchObject({ status: 0, stderr: "" });
  expect(JSON.parse(readFileSync(join(folder, "out.json"), "utf8")).study.set).toEqual({ k: 2 });
});

test("members that fail are written and explained, and the exit status is 1", async () => {
  const { status, stdout, stderr } = await blendode(
    "run blow-up.json --members - --backend cpu --quiet",
    "p\n-1\n1\nNaN\n",
  );
  expect(status).toBe(1);
  const rows = rowsOf(stdout);
  expect(+rows[0].y).toBeCloseTo(1 / 3, 3);
  expect(rows[1].y).toBe("NaN");
  expect(rows.map((row) => row.status)).toEqual([
    "ok",
    expect.not.stringMatching(/^ok$/),
    "bad-input",
  ]);
  expect(stderr).toMatch(/^2 of 3 members failed:\n {2}Member 1 .*\n {2}Member 2 /);
});

test("--span takes each member's end from a column, and --set gives shared values", async () => {
  const { stdout } = await blendode(
    "run decay.json --members - --span 0,stop --set k=2,y_0=3 --rtol 1e-8 " +
      "--backend cpu --out /dev/stdout",
    "stop\n1\n-1\n",
  );
  const rows = rowsOf(stdout);
  expect(rows.map(({ t, stop }) => [t, stop])).toEqual([
    ["1", "1"],
    ["-1", "-1"],
  ]);
  for (const { t, y } of rows) expect(+y).toBeCloseTo(3 * Math.exp(-2 * +t), 5);
});

test("--atol for one state holds that state to it", async () => {
  const { stdout } = await blendode(
    "run decay.json --set k=30 --atol 1,y=1e-20 --rtol 1e-6 --backend cpu",
  );
  expect(+rowsOf(stdout)[0].y / Math.exp(-30)).toBeCloseTo(1, 3);
});

describe("bad input gets status 2, a message that names its place, and no file", () => {
  test.each([
    ["decay.json --rtl 1", /unknown option '--rtl'\n.*--rtol/],
    ["decay.json --rtol tight", /--rtol.*"tight" is not a number/],
    ["decay.json --max-steps 0", /^error: --max-steps: must be a whole number/],
    ["decay.json --save-at 0.5,inf", /^error: --save-at, value 2: /],
    ["decay.json --members members.csv --set k=2", /^error: --set, k: is also a column/],
    ["decay.json --atol y=1e-9", /^error: --atol: "z" has no value/],
    ["decay.json --span 0,stop", /^error: --span: "stop" is neither a number nor a column/],
    ["robertson --members members.csv", /^error: members\.csv, row 1, column 1: "k" is not/],
    ["missing.json", /^error: missing\.json: cannot be read: no such file/],
    [
      "decay.json --members members.csv/x --out members.csv",
      /^error: members\.csv\/x: cannot be read/,
    ],
    [
      "decay.json --members members.csv --out ./members.csv",
      /^error: --out \.\/members\.csv: this file is an input/,
    ],
    ["decay.json --out blow-up", /^error: --out blow-up: its record would replace blow-up\.json/],
    ["decay.json --out out.tsv", /^error: --out out\.tsv: .*Choose \.csv/],
    ["decay.json --report out.pdf", /^error: --report out\.pdf: .*Choose \.html/],
    ["decay.json --summary --quiet", /--summary.*The path is missing/],
    ["decay.json --checkpoint -q", /--checkpoint.*The path is missing/],
    [
      "decay.json --members members.csv --members more.csv",
      /Only one file is read, and "members\.csv"/,
    ],
    ["decay.json --vary-file a.txt --vary-file b.txt", /Only one file is read, and "a\.txt"/],
    ["decay.json members.csv", /^error: run: "members\.csv" follows no flag/],
    ["decay.json --save-at 0.5 1", /^error: run: "1" follows no flag.*commas/],
    ["decay.json --output result.csv", /The file is given by --out\./],
    ["decay.json --output mean(y)", /The mean over time is average/],
    // The tolerance is bad too, so this message shows that the path was checked before the solver
    // was called.
    [
      "decay.json --rtol 0 --out nowhere/out.csv",
      /^error: --out nowhere\/out\.csv: cannot be written/,
    ],
  ])("%s", async (args, message) => {
    const folder = folderWith(FILES);
    const { status, stdout, stderr } = await blendode(`run --out out.csv ${args}`, "", folder);
    expect(stderr).toMatch(message);
    expect([status, stdout]).toEqual([2, ""]);
    expect(readdirSync(folder).sort()).toEqual(Object.keys(FILES).sort());
  });
});

test("only the help of run offers a span for each member", async () => {
  for (const name of ["run", "sensitivity", "bench"])
    expect(/either\s+end\s+may/.test((await blendode(`${name} --help`)).stdout), name).toBe(
      name === "run",
    );
});

test("--version prints the package's version", async () => {
  const { version } = JSON.parse(
    readFileSync(new URL("../../package.json", import.meta.url), "utf8"),
  );
  expect(await blendode("--version")).toMatchObject({ status: 0, stdout: `${version}\n` });
});

test("a pipe that closes early ends the run quietly", async () => {
  const { child, outcome } = start(
    folderWith(FILES),
    "run decay.json --backend cpu --save-at 0:1e-5:1 --quiet",
  );
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect(await outcome).toMatchObject({ status: 0, stderr: "" });
});

test("Ctrl-C while the file is being written leaves no part of it", async () => {
  // Many constant states make the writing long and keep the solving short.
  const zeros = Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`y${i}`, 0]));
  const folder = folderWith({
    "wide.json": JSON.stringify({ states: zeros, derivatives: zeros, span: [0, 1] }),
  });
  const { child, outcome } = start(
    folder,
    "run wide.json --backend cpu --save-at 0:1e-5:1 --out out.csv",
  );
  const hasContent = (name: string): boolean =>
    name !== "wide.json" &&
    (statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0) > 0;
  await vi.waitUntil(() => readdirSync(folder).some(hasContent), { interval: 2, timeout: 120_000 });
  child.kill("SIGINT");
  expect((await outcome).signal).toBe("SIGINT");
  expect(readdirSync(folder)).toEqual(["wide.json"]);
});

test("--backend gpu runs on the kernels, and names the adapter and the audit", async () => {
  const { status, stdout, stderr } = await blendode(
    "run decay.json --members members.csv --backend gpu --order 4",
  );
  expect(stderr).toMatch(
    /Back end: +GPU, \w.*\nMembers: +2 ok\nPrecision: 2 in f32\nAudit: +passed/,
  );
  expect(status).toBe(0);
  for (const { k, y_0, y } of rowsOf(stdout)) expect(+y).toBeCloseTo(+y_0 * Math.exp(-k), 3);
});
