// Published models, against concentrations from other solvers.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadModel } from "../../src/io/model-file.js";
import { solve } from "../../src/node/index.js";
import { report } from "../kpp/checks.js";

const RTOL = 1e-8;
const MOST_SHARE_OF_LARGEST = 1e-5;
const LARGE = { file: "Chen_MSB2009.xml", end: 7200, mostSeconds: 10 };

type References = Record<string, { times: number[]; concentrations: Record<string, number[]> }>;

/** First, while no code is warm. */
async function checkLarge(folder: string): Promise<void> {
  // The processor time of all threads, which other programs disturb less than the clock's.
  const before = process.cpuUsage();
  const model = await loadModel(join(folder, LARGE.file));
  const result = await solve(model, { backend: "cpu", span: [0, LARGE.end] });
  const { user, system } = process.cpuUsage(before);
  const seconds = (user + system) / 1e6;
  report({
    what: `${LARGE.file}, read and solved`,
    found: `${seconds.toFixed(1)} s of processor time, ${result.work.steps} steps`,
    needs: `under ${LARGE.mostSeconds}`,
    passed: result.ok && seconds < LARGE.mostSeconds,
  });
}

export async function checkPublished(folder: string): Promise<void> {
  await checkLarge(folder);
  const references = JSON.parse(
    readFileSync(join(folder, "references.json"), "utf8"),
  ) as References;
  for (const [file, { times, concentrations }] of Object.entries(references)) {
    const species = Object.keys(concentrations);
    const result = await solve(await loadModel(join(folder, file)), {
      backend: "cpu",
      rtol: RTOL,
      span: [0, Math.max(...times)],
      saveAt: [0, ...times],
      outputs: Object.fromEntries(species.map((name) => [name, `concentration(${name})`])),
    });
    const shares = species.map((name) => {
      const right = concentrations[name];
      const [initial, ...found] = result.output(name);
      const worst = Math.max(...found.map((value, i) => Math.abs(value - right[i])));
      // A species may have decayed to nothing by the reference's first time.
      const largest = Math.max(...[initial, ...right].map(Math.abs));
      return worst === 0 ? 0 : worst / largest;
    });
    const worst = Math.max(...shares);
    report({
      what: `${file}, rtol ${RTOL}`,
      found: `${worst.toExponential(1)} of the largest, for ${species[shares.indexOf(worst)]}`,
      needs: `under ${MOST_SHARE_OF_LARGEST.toExponential()}`,
      passed: result.ok && worst < MOST_SHARE_OF_LARGEST,
    });
  }
}
