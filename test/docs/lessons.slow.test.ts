// The pages that teach by commands. Each block fenced as `sh` runs, and must succeed unless it is
// fenced as `sh fails`. A block after it shows what it prints: `text output` on standard output,
// rounded, and `text message` within standard error.
import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { rowsOf, useCommand } from "../cli/command.js";
import { folderWith } from "../io/folder.js";
import { root } from "../support/paths.js";
import { blocksOf, commandsOf } from "./blocks.js";

const start = useCommand();
const cellsOf = (csv: string): string[] => csv.trimEnd().split(/[,\n]/);

function expectRounded(printed: string, shown: string): void {
  const cells = cellsOf(printed).map((cell) => (Number.isFinite(+cell) ? +cell : cell));
  const expected = cellsOf(shown).map((cell) =>
    Number.isFinite(+cell) ? expect.closeTo(+cell, cell.split(".")[1]?.length ?? 0) : cell,
  );
  expect(cells).toEqual(expected);
}

/** Returns the number of commands. */
async function follow(page: string, folder: string): Promise<number> {
  let printed = { stdout: "", stderr: "" };
  let count = 0;
  for (const block of blocksOf(page)) {
    const [language, role] = block.words;
    if (role === "output") expectRounded(printed.stdout, block.text);
    if (role === "message") expect(printed.stderr).toContain(block.text);
    if (language !== "sh") continue;
    printed = { stdout: "", stderr: "" };
    for (const words of commandsOf(block)) {
      const { status, stdout, stderr } = await start(folder, words).outcome;
      expect(status, `${page}:${block.line}: ${stderr}`).toBe(role === "fails" ? 1 : 0);
      expect(stderr).not.toMatch(/^warning/im);
      printed = { stdout: printed.stdout + stdout, stderr: printed.stderr + stderr };
      count++;
    }
  }
  return count;
}

function copyOf(...paths: string[]): string {
  const folder = folderWith({});
  for (const path of paths)
    cpSync(join(root, "examples", path), join(folder, path), { recursive: true });
  return folder;
}

test("the tutorial runs as it says", async () => {
  const [model] = blocksOf("docs/tutorial.md");
  const folder = folderWith({ "enzyme.json": model.text });
  expect(await follow("docs/tutorial.md", folder)).toBeGreaterThan(5);
  for (const file of ["ranking.html", "bands.html", "bands.csv.json"])
    expect(existsSync(join(folder, file)), file).toBe(true);
});

test("the box model runs as it says, and its ozone budget closes", async () => {
  const page = readFileSync(join(root, "docs/box-model.md"), "utf8");
  const folder = join(copyOf("box-model"), "box-model");
  expect(page).toContain(readFileSync(join(folder, "box.json"), "utf8"));
  expect(await follow("docs/box-model.md", folder)).toBeGreaterThan(3);
  const [budget] = rowsOf(readFileSync(join(folder, "budget.csv"), "utf8"));
  const [ozone, made, lost, byHO2] = ["O3_ppb", "made", "lost", "by_HO2"].map((x) => +budget[x]);
  expect(Math.abs(30 + made - lost - ozone)).toBeLessThan(1e-5 * made);
  expect(page).toContain(`| ${[ozone, made, lost, byHO2].map((x) => x.toFixed(1)).join(" | ")} |`);
});

describe("the examples", () => {
  test("run as their page says", async () => {
    const folder = copyOf("dosing", "neuron", "reactor");
    expect(await follow("examples/README.md", folder)).toBeGreaterThan(5);
  });

  const [regimens, currents, temperatures] = blocksOf("examples/README.md")
    .filter(({ words }) => words[1] === "output")
    .map(({ text }) => rowsOf(text));

  test("show the troughs that Bateman's function gives", () => {
    const [ka, ke] = [1.2, 4 / 40];
    const afterDose = (t: number) =>
      (((100 / 40) * ka) / (ka - ke)) * (Math.exp(-ke * t) - Math.exp(-ka * t));
    expect(regimens).toHaveLength(3);
    for (const { tau, trough } of regimens) {
      let exact = 0;
      for (let t = 0; t < 168; t += +tau) exact += afterDose(168 - t);
      expect(+trough).toBeCloseTo(exact, 2);
    }
  });

  test("show the first spikes of a leaky integrator", () => {
    const exact = currents.map(({ I }) => 20 * Math.log(+I / (+I - 200)));
    expect(currents.map(({ first }) => first)).toEqual(exact.map((t) => t.toFixed(2)));
  });

  test("show the times to a runaway that quadrature gives", () => {
    expect(temperatures).toHaveLength(3);
    for (const { T0, hours } of temperatures) {
      const width = (450 - +T0) / 10_000;
      let minutes = 0;
      for (let T = +T0 + width / 2; T < 450; T += width)
        minutes += width / (2e-4 * Math.exp(12_000 * (1 / 350 - 1 / T)) * (200 + +T0 - T));
      expect(+hours).toBeCloseTo(minutes / 60, 2);
    }
  });
});
