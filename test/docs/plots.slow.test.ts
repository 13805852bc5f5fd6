// The tutorial's figures, drawn by the programs that it names.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { useCommand } from "../cli/command.js";
import { folderWith } from "../io/folder.js";
import { blocksOf, commandsOf } from "./blocks.js";

const start = useCommand();
const blocks = blocksOf("docs/tutorial.md");

test.each([
  ["python", process.env.BLENDODE_PYTHON ?? "python3", "bands.png", "PNG"],
  ["r", "Rscript", "bands.pdf", "PDF"],
])("the tutorial's %s draws its figure", async (language, program, figure, signature) => {
  const folder = folderWith({ "enzyme.json": blocks[0].text });
  const summary = blocks.flatMap(commandsOf).find((words) => words.includes("bands.csv"))!;
  expect(await start(folder, summary).outcome).toMatchObject({ status: 0 });
  writeFileSync(join(folder, "script"), blocks.find(({ words }) => words[0] === language)!.text);
  execFileSync(program, ["script"], { cwd: folder, env: { ...process.env, MPLBACKEND: "Agg" } });
  expect(readFileSync(join(folder, figure), "latin1").slice(1, 4)).toBe(signature);
});
