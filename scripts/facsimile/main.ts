// Holds the FACSIMILE reader and the solver to AtChem2: npm run check:facsimile -- FOLDER
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { parseModel } from "../../src/io/model-file.js";
import { solve } from "../../src/node/index.js";
import { report } from "../kpp/checks.js";

const MOST_SHARE_OF_PEAK = 0.02;

const command = new Command("check:facsimile")
  .argument("<folder>", "holds ethene.fac and ethene.concentrations.txt")
  .option("--no-gpu", "leave out the check of the GPU kernels")
  .parse();
const [folder] = command.args;
const backends = command.opts().gpu ? (["cpu", "gpu"] as const) : (["cpu"] as const);

const text = readFileSync(new URL("ethene.json", import.meta.url), "utf8");
const model = parseModel(text, join(folder, "ethene.json"));
const table = readFileSync(join(folder, "ethene.concentrations.txt"), "utf8").trim().split("\n");
const [[, ...species], ...rows] = table.map((line) => line.trim().split(/\s+/));
const saveAt = rows.map(([time]) => Number(time));

for (const backend of backends) {
  const result = await solve(model, { backend, saveAt });
  const shares = species.map((name, column) => {
    const right = rows.map((row) => Number(row[column + 1]));
    const errors = result.state(name).map((value, i) => Math.abs(value - right[i]));
    return Math.max(...errors) / Math.max(...right);
  });
  const worst = Math.max(...shares);
  const staysThere = backend === "cpu" || result.precisions.f64 === 0;
  report({
    what: `ethene, ${backend.toUpperCase()}, ${species.length} species at ${saveAt.length} times`,
    found: `${(100 * worst).toFixed(2)}% of the peak, for ${species[shares.indexOf(worst)]}`,
    needs: `under ${100 * MOST_SHARE_OF_PEAK}%`,
    passed: result.ok && staysThere && worst < MOST_SHARE_OF_PEAK,
  });
}
