import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadModel } from "../../src/io/model-file.js";
import { readKpp } from "../../src/model/kpp/index.js";
import { rowsOf, useCommand } from "./command.js";
import { folderWith } from "../io/folder.js";
import { SMOG } from "../model/kpp/samples.js";

const start = useCommand();

test("run varies the temperature, a fixed species, an initial value and multipliers, and prints warnings", async () => {
  const decay =
    "#DEFVAR A = IGNORE;\n#DEFFIX M = IGNORE;\n#EQUATIONS <1> A + M = PROD : k;\n" +
    "#INLINE F90_INIT\nTEMP = 1; TEND = 1\nk = TEMP/100\nCALL more\n#ENDINLINE";
  const folder = folderWith({
    "decay.def": decay,
    "members.csv": "TEMP,M,A,R1_factor\n200,1,5,1\n300,0.5,7,0.1\n",
  });
  const { status, stdout, stderr } = await start(
    folder,
    "run decay.def --members members.csv --set k_factor=2 --rtol 1e-9 --backend cpu -q",
  ).outcome;
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/^warning: decay\.def, line 7: "CALL more"/),
  ]);
  expect(rowsOf(stdout).map((row) => Number(row.A))).toEqual(
    [5 * Math.exp(-4), 7 * Math.exp(-0.3)].map((value) => expect.closeTo(value, 7)),
  );
});

test("convert writes a model that reads back the same, and never over an included file", async () => {
  const folder = folderWith(SMOG);
  expect((await start(folder, "convert smog.kpp -o smog.json").outcome).status).toBe(0);
  expect((await loadModel(join(folder, "smog.json"))).spec).toEqual(readKpp("smog.kpp", SMOG).spec);
  expect((await start(folder, "convert smog.kpp -o smog.eqn").outcome).status).toBe(2);
  expect(readFileSync(join(folder, "smog.eqn"), "utf8")).toBe(SMOG["smog.eqn"]);
});

test("inspect prints states, parameters, sparsity and memory", async () => {
  const { stdout } = await start(folderWith(SMOG), "inspect smog.def").outcome;
  for (const part of [
    /TEMP = 285/,
    /Fume = 6e10/,
    /Jacobian: +8 of 16 entries.*POOL held fixed/,
    /GPU, f32: [\d.]+ KiB/,
    /CPU, f64: [\d.]+ KiB/,
  ])
    expect(stdout).toMatch(part);
});

test.each(["latin1", "utf16le"] as const)("files in %s read the same", async (encoding) => {
  const folder = folderWith(
    Object.fromEntries(
      Object.entries(SMOG).map(([name, text]) => [name, Buffer.from(text, encoding)]),
    ),
  );
  expect((await loadModel(join(folder, "smog.def"))).spec).toEqual(readKpp("smog.def", SMOG).spec);
});

test("a JSON model finds its mechanism beside itself, and each fault is blamed on the file that holds it", async () => {
  const model = (rest: string): string => `{ "mechanism": "smog.def",\n${rest} }`;
  const folder = folderWith({
    ...SMOG,
    "good.json": model('"parameters": { "TEMP": 300 }'),
    "bad.json": model('"states": { "Fum": 1 }'),
  });
  expect((await loadModel(join(folder, "good.json"))).spec.parameters).toEqual({
    Air: 2e19,
    TEMP: 300,
  });
  await expect(loadModel(join(folder, "bad.json"))).rejects.toThrow(
    /bad\.json, line 2: states\.Fum: .*Did you mean "Fume"/,
  );
  const broken = folderWith({
    ...SMOG,
    "smog.eqn": "#EQUATIONS\nFume = Smoke : 1;",
    "good.json": model(""),
  });
  await expect(loadModel(join(broken, "good.json"))).rejects.toThrow(/^smog\.eqn, line 2: /);
});
