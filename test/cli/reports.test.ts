// What the command adds to a report, and the table that its indices can be joined to.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../io/folder.js";
import { rowsOf, useCommand } from "./command.js";

const start = useCommand();
const MODEL = JSON.stringify({
  parameters: { growth: 0 },
  states: { A: 1, B: 0 },
  reactions: [
    { rate: "A", change: { A: -1, B: 1 } },
    { name: "boom", rate: "growth*A^2", change: { A: 1 } },
  ],
  units: { A: "M" },
  descriptions: { A: "=1+1" },
  span: [0, 2],
});

test.each([
  ["", 0, "Trajectories"],
  ["--set growth=2", 1, "As far as the member got"],
])(
  "a lone member %s has its trajectories drawn, and its file as ever",
  async (flags, status, words) => {
    const folder = folderWith({ "m.json": MODEL });
    const outcome = await start(folder, `run m.json --out m.csv --report m.html ${flags}`.trim())
      .outcome;
    const [page, rows] = ["m.html", "m.csv"].map((name) =>
      readFileSync(join(folder, name), "utf8"),
    );
    expect([outcome.status, rowsOf(rows).length]).toEqual([status, 1]);
    expect(page).toContain(words);
    const lines = page.match(/ d="M([^"L]*L){200,}/g);
    expect(lines).toHaveLength(2);
  },
);

test("inspect --inputs has a row for each name in the indices", async () => {
  const folder = folderWith({ "m.json": MODEL });
  const { stdout } = await start(folder, "inspect m.json --inputs").outcome;
  const described = new Map(
    rowsOf(stdout).map((row) => [row.parameter, `${row.unit}|${row.description}`]),
  );
  const study =
    "sensitivity m.json --vary rate(*)=uniform(1,2) --vary A_0=uniform(1,2) --output B --samples 4";
  const indices = rowsOf((await start(folder, study).outcome).stdout);
  expect(indices.map(({ parameter }) => described.get(parameter))).toEqual([
    "|A → B",
    "|2 A → 3 A",
    "M|'=1+1",
  ]);
});

test("faults of --correlate and --intervals name the flag", async () => {
  const folder = folderWith({ "m.json": MODEL });
  const study = "m.json --vary A=uniform(1,2) --vary B=uniform(1,2)";
  const errorOf = async (command: string) => (await start(folder, command).outcome).stderr;
  expect(await errorOf(`sensitivity ${study} --correlate A_0,B=0.5`)).toMatch(
    /--correlate, A,B: .*one group/,
  );
  expect(await errorOf(`run ${study} --correlate A,B`)).toContain("'a,b=0.8'");
  expect(await errorOf(`run ${study} --intervals`)).toContain("needs --summary");
});
