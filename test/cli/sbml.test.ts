// What a biologist does with a file in SBML.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../io/folder.js";
import {
  CONVERSION,
  CONVERSION_FILE,
  event,
  initially,
  parameter,
  sbml,
} from "../model/sbml/samples.js";
import { rowsOf, useCommand } from "./command.js";

const start = useCommand();

test("run varies a parameter and an initial value, and its report has names and units", async () => {
  const folder = folderWith({ "m.xml": CONVERSION_FILE });
  const vary = "--vary k=uniform(0.1,1) --vary S=uniform(1,2) --samples 8";
  const command = `run m.xml --span 0,2 --save-at 1,2 ${vary} --out r.csv --report r.html`;
  await start(folder, command).outcome;
  const rows = rowsOf(readFileSync(join(folder, "r.csv"), "utf8"));
  expect(rows.map(({ S }) => Number(S))).toEqual(
    rows.map(({ S_0, k, t }) => expect.closeTo(Number(S_0) * Math.exp(-Number(k) * Number(t)), 3)),
  );
  expect(rows).toHaveLength(16);
  const page = readFileSync(join(folder, "r.html"), "utf8");
  for (const label of ["S: substrate (mol/L)", "t (s)", "k: rate of conversion"])
    expect(page).toContain(label);
  expect(page).not.toContain("product <b>");
});

test("convert loses nothing of events and initial assignments", async () => {
  const trigger = { persistent: false, initialValue: false };
  const text = sbml({
    ...CONVERSION,
    Parameters: [parameter("k", 0), parameter("life", 1)],
    InitialAssignments: [initially("k", ["divide", 1, "life"])],
    Events: [event({ when: ["lt", "S", 1], delay: 0.5, priority: 1, trigger, set: { S: "P" } })],
  });
  const folder = folderWith({ "m.xml": text });
  await start(folder, "convert m.xml --out m.json").outcome;
  const flags = "--span 0,4 --vary life=uniform(0.5,2) --samples 4";
  const direct = await start(folder, `run m.xml ${flags}`).outcome;
  const converted = await start(folder, `run m.json ${flags}`).outcome;
  expect(rowsOf(direct.stdout).map(({ status }) => status)).toEqual(["ok", "ok", "ok", "ok"]);
  expect(converted.stdout).toBe(direct.stdout);
});

test("inspect and sensitivity take the file, or a JSON model that names it", async () => {
  const json = JSON.stringify({ mechanism: "m.xml", span: [0, 2] });
  const folder = folderWith({ "m.xml": CONVERSION_FILE, "m.json": json });
  expect((await start(folder, "inspect m.xml").outcome).stdout).toContain(
    "convert  S → 2 P  cell*k*S",
  );
  const vary = "--vary k=uniform(0.1,1) --vary cell=uniform(1,2)";
  const { stdout } = await start(folder, `sensitivity m.json ${vary} --samples 64 --output S`)
    .outcome;
  const totals = rowsOf(stdout).map(({ parameter, ST }) => [parameter, Number(ST)]);
  expect(Object.fromEntries(totals)).toEqual({
    k: expect.closeTo(1, 0),
    cell: expect.closeTo(0, 5),
  });
});
