import { expect, test } from "vitest";
import { folderWith } from "../io/folder.js";
import { rowsOf, useCommand } from "./command.js";

const start = useCommand();

/** y = M throughout, at the size of the air's density in molecules/cm³. */
const MODEL = JSON.stringify({
  parameters: { M: 2.5e19 },
  states: { y: "M" },
  derivatives: { y: 0 },
  span: [0, 1e16],
});

test.each([
  ["members", "run", ["t", "M", "y"]],
  ["summaries", "run --summary -", ["t", "mean", "min", "q50", "max"]],
  ["indices", "sensitivity --method morris", ["t", "mu", "mu_star"]],
])("large numbers have an exponent in the CSV of %s", async (_, command, columns) => {
  const { status, stdout } = await start(
    folderWith({ "air.json": MODEL }),
    `${command} air.json --vary M=uniform(1e19,3e19) --samples 4 --backend cpu`,
  ).outcome;
  expect(status).toBe(0);
  for (const row of rowsOf(stdout))
    for (const column of columns) expect(row[column]).toMatch(/^\d(\.\d+)?e\+1[69]$/);
});
