// What a chemist does with a mechanism, from its first error to a budget.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadModel } from "../../src/io/model-file.js";
import { folderWith } from "../io/folder.js";
import { slopes } from "../model/evaluate.js";
import { SMOG } from "../model/kpp/samples.js";
import { root } from "../support/paths.js";
import { rowsOf, useCommand } from "./command.js";

const start = useCommand();
const INPUTS = join(root, "test/data/inputs");
const numbersOf = (csv: string, ...names: string[]): number[] =>
  names.map((name) => Number(rowsOf(csv)[0][name]));

describe("the small files in test/data/inputs", () => {
  test.each([
    ["arr2-sign.def", 1.82e-14],
    ["conditional-rate.def", 1],
    ["own-function.def", 5.47e-3],
    ["comma.eqn", -1],
    ["empty-species.kpp", 1e-3],
  ])("%s loses A at the rate %d", async (name, rate) => {
    const { spec } = await loadModel(join(INPUTS, name));
    expect(-slopes(spec, { at: { A: 1, B: 1 } }).A / rate).toBeCloseTo(1, 2);
    expect(spec.warnings).toBeUndefined();
  });

  test("outputs.def gives a rate, and values in its own units", async () => {
    const outputs = "r=rate(R1),a=A/CFACTOR,top=max(A)/2.46e10";
    const { stdout } = await start(INPUTS, `run outputs.def --span 0,1 --output ${outputs}`)
      .outcome;
    const [rate, ...others] = numbersOf(stdout, "r", "a", "top");
    expect([rate / 1e8, ...others]).toEqual([2.4575, 9.99, 10].map((x) => expect.closeTo(x, 4)));
  });

  test("in clock-factor.def, a pattern passes over the hour, and says what it matched", async () => {
    const command = "run clock-factor.def --span 0,1 --vary *_factor=uniform(1,2) --samples 2";
    const { stdout, stderr } = await start(INPUTS, command).outcome;
    expect(stdout).toMatch(/^member,status,precision,t,SUN_factor,R1_factor,A,B\n/);
    expect(stderr).toContain("*_factor matched 2 inputs: SUN_factor, R1_factor.");
    expect((await start(INPUTS, "inspect clock-factor.def").outcome).stdout).not.toContain(
      "SUN_hour_",
    );
  });
});

test("a warning comes first in the summary, the record and the report, after a merge too", async () => {
  const folder = folderWith({});
  const mechanism = join(INPUTS, "fall-without-cfactor.def");
  const files = "--out r.csv --report r.html";
  for (const command of [
    `run ${mechanism} --span 0,1 --checkpoint c ${files}`,
    `merge c ${files}`,
  ]) {
    const { stderr } = await start(folder, command).outcome;
    const text = (name: string): string => readFileSync(join(folder, name), "utf8");
    expect(stderr).toMatch(/^warning: .*line 4: FALL has no air density/);
    expect(JSON.parse(text("r.csv.json")).run.warnings[0]).toMatch(/FALL has no air density/);
    expect(/class="verdict[^<]*/.exec(text("r.html"))?.[0]).toMatch(/alarm.*FALL has no air/);
  }
});

test("undefined names lead to a template, which runs once it is filled in", async () => {
  const folder = folderWith({ "my box.fac": "% K*TEMP + J<4> + wall(TEMP, 2) : = A ;" });
  mkdirSync(join(folder, "runs"));
  const { stderr } = await start(folder, ["run", "my box.fac"]).outcome;
  expect(stderr).toContain("blendode convert 'my box.fac' --template --out 'my box.json'");

  const write = ["convert", "my box.fac", "--template", "--out", "runs/box.json"];
  expect((await start(folder, write).outcome).status).toBe(0);
  const path = join(folder, "runs/box.json");
  const template = readFileSync(path, "utf8");
  expect(JSON.parse(template)).toEqual({
    mechanism: "../my box.fac",
    parameters: { K: null, TEMP: null },
    definitions: { zenith: null },
    functions: { "wall(x1, x2)": null },
    states: {},
  });
  await expect(loadModel(path)).rejects.toThrow(
    /line 4: parameters\.K: .*null\. So do TEMP, zenith/,
  );
  writeFileSync(path, template.replaceAll("null", "2"));
  expect(slopes((await loadModel(path)).spec).A).toBe(6);
  expect((await start(folder, write).outcome).stderr).toMatch(/exists, and a template replaces no/);
});

test("#MODEL is found under KPP_HOME", async () => {
  const home = folderWith({});
  cpSync(folderWith(SMOG), join(home, "models"), { recursive: true });
  const folder = folderWith({ "run.kpp": SMOG["smog.kpp"] });
  const { stdout } = await start(folder, "inspect run.kpp", { env: { KPP_HOME: home } }).outcome;
  expect(stdout).toContain("4 reactions");
});

test("inspect lists reactions, for any model, and filters them by species", async () => {
  const { stdout } = await start(folderWith(SMOG), "inspect smog.def --species Air,Fume").outcome;
  expect(stdout.split("\n").map((line) => line.trim().split(/ {2,}/, 2))).toEqual([
    ["2 reactions with Air or Fume:"],
    ["J1", "Fume + hv → 0.75 Rad1 + 0.25 Rad2"],
    ["R2", "Rad1 + Air → Rad2"],
    [""],
  ]);
  const model = { states: { B: 1, C: 0 }, reactions: [{ rate: "B^2", change: { B: -1, C: 1 } }] };
  const folder = folderWith({ "m.json": JSON.stringify(model) });
  expect((await start(folder, "inspect m.json").outcome).stdout).toMatch(/ 2 B → B \+ C /);
  expect((await start(folder, "inspect m.json --species b").outcome).status).toBe(2);
});

describe("expressions in --set and --vary", () => {
  const model = JSON.stringify({
    parameters: { M: 2e19, k: 4 },
    definitions: { ppb: "1e-9*M", day: "sin(t)" },
    states: { NO: "3*ppb", NO2: 0 },
    derivatives: { NO: 0, NO2: 0 },
    span: [0, 1],
  });
  const run = (flags: string) =>
    start(folderWith({ "m.json": model }), `run m.json ${flags}`).outcome;

  test("use what the run sets, in any order, and an input's own name for its default", async () => {
    const flags =
      "--set NO2=max(NO,1)/2,NO=50*ppb,M=M/2 --vary k=linspace(k/2,ppb,2) --output NO,NO2";
    const { stdout } = await run(flags);
    expect(rowsOf(stdout).map(({ k, NO, NO2 }) => [k, NO, NO2].map(Number))).toEqual([
      [2, 5e11, 2.5e11],
      [1e10, 5e11, 2.5e11],
    ]);
  });

  test.each([
    ["--set NO=50*ppb --vary M=uniform(1,2)", /--set, NO: "50\*ppb" depends on M, which differs/],
    ["--vary M=uniform(1,2),NO=uniform(0,ppb)", /--vary, NO: "ppb" depends on M/],
    ["--set NO=50*ppp", /--set, NO: unknown name "ppp".*Did you mean "ppb"/],
    ["--set k=day", /--set, k: "day" changes with time/],
    ["--set k=M,M=k", /the values of k and M need each other/],
    ["--set k=1/NO2", /"1\/NO2" must be a finite number/],
    ["--set ppb=1", /"ppb" is a definition/],
  ])("%s is refused", async (flags, message) => {
    expect(await run(flags)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

test("rate(*) varies every reaction, and nothing else", async () => {
  const command = "run smog.def --vary rate(*)=uniform(1,2) --set R3_factor=1 --samples 2";
  const { stderr } = await start(folderWith(SMOG), command).outcome;
  expect(stderr).toContain("rate(*) matched 3 inputs: J1_factor, R2_factor, R4_factor.");
});
