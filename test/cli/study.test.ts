import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { parseOutput } from "../../src/cli/study-flags.js";
import { rowsOf, useCommand } from "./command.js";
import { folderWith } from "../io/folder.js";

const start = useCommand();

const FILES = {
  "m.json": JSON.stringify({
    parameters: { a: 1, b: 1 },
    definitions: { rate: "a + 2*b" },
    states: { y: 0 },
    derivatives: { y: "rate*cos(t)" },
    span: [0, 3],
  }),
  "p.txt": "a 0 1 =sum\nb 0 1\n",
};

async function blendode(args: string, folder = folderWith(FILES)) {
  const outcome = await start(folder, `${args} --backend cpu --quiet`).outcome;
  return {
    ...outcome,
    files: readdirSync(folder).filter((name) => !(name in FILES)),
    read: (name: string) => readFileSync(join(folder, name)),
  };
}

test("--output tells a maximum over time from the function of two arguments", () => {
  expect(["peak = max(y)", "max(y,0)", "max(y)+min(y)", "y>=1", "y==1"].map(parseOutput)).toEqual([
    ["peak", { max: "y" }],
    ...["max(y,0)", "max(y)+min(y)", "y>=1", "y==1"].map((text) => [text, text]),
  ]);
});

test("CSV and Arrow hold the same members, whatever the chunks, and each has its record", async () => {
  const study =
    "run m.json --vary rate_factor=uniform(1,2),y_0=linspace(0,1,2) --samples 5 --seed 3 " +
    "--save-at 3,1 --rtol 1e-8 --output y,peak=max(y),-y";
  const csv = await blendode(`${study} --out r.csv`);
  const arrow = await blendode(`${study} --out r.arrow --chunk-size 3`);
  const rows = rowsOf(String(csv.read("r.csv")));
  expect(Object.keys(rows[0])).toEqual([
    "member",
    "status",
    "precision",
    "t",
    "rate_factor",
    "y_0",
    "y",
    "peak",
    "'-y",
  ]);
  expect(rows).toHaveLength(20);
  for (const { t, rate_factor, y_0, peak } of rows)
    expect(+peak).toBeCloseTo(+y_0 + 3 * +rate_factor * Math.sin(Math.min(+t, Math.PI / 2)), 5);

  const table = tableFromIPC(arrow.read("r.arrow"));
  expect(
    table
      .toArray()
      .map((row) => Object.fromEntries([...row].map(([name, value]) => [name, String(value)]))),
  ).toEqual(rows);
  expect([table.batches.length, table.schema.metadata.get("blendode.format"), arrow.files]).toEqual(
    [4, "1", ["r.arrow", "r.arrow.json"]],
  );
  expect(JSON.parse(String(arrow.read("r.arrow.json")))).toMatchObject({
    format: 1,
    file: { sha256: createHash("sha256").update(arrow.read("r.arrow")).digest("hex") },
    model: JSON.parse(String(csv.read("r.csv.json"))).model,
    study: { seed: 3, sampler: "sobol", rtol: 1e-8 },
    run: { members: 10, backends: [{ backend: "cpu" }] },
  });
});

test("with a summary and a report, no members are written", async () => {
  const { status, stdout, files, read } = await blendode(
    "run m.json --vary a=uniform(0,1) --set b=0 --summary s.csv --report r.html",
  );
  expect([status, stdout, files]).toEqual([0, "", ["r.html", "s.csv", "s.csv.json"]]);
  const [row] = rowsOf(String(read("s.csv")));
  expect(row).toMatchObject({ output: "y", t: "3", count: "1024", missing: "0" });
  expect(+row.q75 / Math.sin(3)).toBeCloseTo(0.75, 2);
  expect(String(read("r.html"))).toMatch(/1,024 members solved/);
});

test("a reader that leaves early does not cut the summary short", async () => {
  const folder = folderWith(FILES);
  const { child, outcome } = start(
    folder,
    "run m.json --backend cpu --vary a=uniform(0,1) --samples 5000 --chunk-size 500 " +
      "--out - --summary s.csv",
  );
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect((await outcome).status).toBe(0);
  expect(rowsOf(readFileSync(join(folder, "s.csv"), "utf8"))[0].count).toBe("5000");
});

test("sensitivity reads SALib's file, and writes a group's name as text", async () => {
  const { stdout } = await blendode(
    "sensitivity m.json --vary-file p.txt --samples 256 --output y",
  );
  expect(stdout).toMatch(/^output,t,parameter,S1,S1_conf,ST,ST_conf\n/);
  expect(rowsOf(stdout).map(({ parameter, S1 }) => [parameter, +S1])).toEqual([
    ["'=sum", expect.closeTo(0.2, 1)],
    ["b", expect.closeTo(0.8, 1)],
  ]);
});

test.each([
  ["run m.json --vary a=uniform(1,0)", /^error: --vary, a: /],
  ["run m.json --output z", /^error: --output, z\b/],
  ["run m.json --vary-file p.txt --vary a=uniform(0,1)", /^error: --vary: "a" is given twice/],
  ["run m.json --out r.parquet", /Choose \.csv or \.arrow/],
  ["run m.json --out r.csv --summary ./r.csv", /--out already writes there/],
  ["run m.json --vary-file p.txt --report p.txt", /^error: --report p\.txt: this file is an input/],
  ["sensitivity m.json --out s.csv", /^error: --vary: .*at least one input/],
])("%s is refused, and leaves no file", async (args, message) => {
  const { status, stdout, stderr, files } = await blendode(args);
  expect(stderr).toMatch(message);
  expect([status, stdout, files]).toEqual([2, "", []]);
});
