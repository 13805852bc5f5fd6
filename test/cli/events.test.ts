import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../io/folder.js";
import { rowsOf, useCommand } from "./command.js";

const start = useCommand();

test("one command ranks the inputs of an ignition delay", async () => {
  // T' = a·T² takes 0.9/a to get from 1 to 10, and b has no part in that.
  const model = {
    parameters: { a: 1, b: 1 },
    states: { T: 1, z: 0 },
    derivatives: { T: "a*T^2", z: "b" },
    events: [{ name: "ignition", when: "T > 10", stop: true }],
    span: [0, 2],
  };
  const folder = folderWith({ "runaway.json": JSON.stringify(model) });
  const flags = "--vary a=uniform(0.5,2) --vary b=uniform(0,1) --output delay=time(ignition)";
  const { status, stdout } = await start(
    folder,
    `sensitivity runaway.json ${flags} --samples 256 --backend cpu -q`,
  ).outcome;
  expect(status).toBe(0);
  expect(rowsOf(stdout).map(({ parameter, ST }) => [parameter, Number(ST)])).toEqual([
    ["a", expect.closeTo(1, 1)],
    ["b", expect.closeTo(0, 4)],
  ]);

  const summary =
    "run runaway.json --vary a=linspace(0.1,1,10) --output time(ignition),T --summary - --backend cpu -q";
  const summarised = await start(folder, summary).outcome;
  expect(summarised.status).toBe(0);
  expect(rowsOf(summarised.stdout).map(({ count }) => count)).toEqual(["6", "10"]);
});

test("a table's file is read beside its model, written inline, and compared by content", async () => {
  const model = {
    states: { y: 0 },
    tables: { rain: { file: "rain.csv", x: "day", y: "mm", interpolation: "previous" } },
    derivatives: { y: "rain(t)" },
    span: [0, 3],
  };
  const folder = folderWith({
    "model.json": JSON.stringify(model),
    "rain.csv": "day;mm\n0;1,5\n1;\n2;4\n3;0\n",
  });
  const run = "run model.json --checkpoint saved --backend cpu -q";
  const first = await start(folder, run).outcome;
  expect(first.stderr).toMatch(/^note: rain.csv: .*1 row/);
  expect(Number(rowsOf(first.stdout)[0].y)).toBeCloseTo(7, 9);

  const converted = await start(folder, "convert model.json").outcome;
  expect(JSON.parse(converted.stdout).tables.rain).toEqual({
    x: [0, 2, 3],
    y: [1.5, 4, 0],
    interpolation: "previous",
  });
  expect((await start(folder, "convert model.json -o rain.csv").outcome).status).toBe(2);

  writeFileSync(join(folder, "rain.csv"), "mm,day\n1.5,0\n4,2\n0,3\n");
  expect((await start(folder, run).outcome).status).toBe(0);
  writeFileSync(join(folder, "rain.csv"), "mm,day\n1.5,0\n5,2\n0,3\n");
  expect((await start(folder, run).outcome).stderr).toMatch(/rain.*4 in the folder, 5 now/);
});

test("a mechanism takes events, functions and a table", async () => {
  const model = {
    mechanism: "decay.def",
    tables: { heat: { x: [0, 2], y: [0, 2] } },
    functions: { "topped(x)": "x + M" },
    definitions: { k: "heat(t)" },
    events: [{ at: 1, set: { A: "topped(A)" } }],
    states: { A: 1 },
    parameters: { M: 3 },
    span: [0, 2],
  };
  const decay = "#DEFVAR A = IGNORE;\n#DEFFIX M = IGNORE;\n#EQUATIONS <1> A = PROD : k;\n";
  const folder = folderWith({ "model.json": JSON.stringify(model), "decay.def": decay });
  const { stdout, stderr } = await start(folder, "run model.json --backend cpu -q").outcome;
  expect(Number(rowsOf(stdout)[0]?.A), stderr).toBeCloseTo(Math.exp(-2) + 3 * Math.exp(-1.5), 4);
});
