// How ozone answers to emissions: the EMEP model (66 species, 112 hours) on a grid of NOx and VOC emission factors.
// It prints the ozone, and writes a table and a report with the isopleths.
//
//   node examples/emep-sweep.js [--backend auto|gpu|cpu] [--grid N] [--out FILE]
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import { InputError, defineModel } from "blendode";
import { problems } from "blendode/problems";
import { renderReport } from "blendode/report";
import { runStudy } from "blendode/uq";
import { SingleBar } from "cli-progress";

const USAGE = "Flags: --backend auto|gpu|cpu, --grid N (N x N members, default 9), --out FILE";

/** The model counts molecules in a cm3, and `air` is their total. */
const PPB = "1e9*O3/air";

const HOUR = 3600;

/** The factors run from a quarter to four times the model's own emissions. */
const WIDEST_FACTOR = 4;

function refuse(message) {
  console.error(`error: ${message}\n${USAGE}`);
  process.exit(2);
}

function readFlags() {
  const text = (fallback) => ({ type: "string", default: fallback });
  try {
    return parseArgs({
      options: { backend: text("auto"), grid: text("9"), out: text("results/emep-sweep.csv") },
    }).values;
  } catch (error) {
    return refuse(error.message);
  }
}

// A reader that leaves early, as `head` does, is no fault.
process.stdout.on("error", () => {});

const flags = readFlags();
const grid = Number(flags.grid);
if (!Number.isInteger(grid) || grid < 2) refuse("--grid must be a whole number, 2 or more.");
mkdirSync(dirname(flags.out), { recursive: true });

const factors = `logspace(${1 / WIDEST_FACTOR},${WIDEST_FACTOR},${grid})`;
const [start, end] = problems.emep.spec.span;
const study = {
  vary: { nox: factors, voc: factors },
  outputs: { "Peak ozone (ppb)": { max: PPB }, "Ozone (ppb)": PPB },
  saveAt: Array.from({ length: (end - start) / HOUR + 1 }, (_, hour) => start + hour * HOUR),
  backend: flags.backend,
};

console.log(`Solving EMEP for ${grid * grid} pairs of NOx and VOC emissions...`);
const bar = new SingleBar({
  format: "[{bar}] {percentage}% {phase}",
  linewrap: true,
  clearOnComplete: true,
});
bar.start(1, 0, { phase: "starting" });
const lines = ["member,status,precision,t,nox,voc,peak_O3_ppb,O3_ppb"];
const result = await runStudy(
  defineModel(problems.emep.spec),
  { ...study, rows: true },
  {
    onProgress: ({ fraction, phase }) => bar.update(fraction, { phase }),
    onChunk({ first, count, rows: { statuses, precisions, inputs, values } }) {
      const width = values.length / count;
      for (let i = 0; i < count; i++) {
        const last = values.subarray((i + 1) * width - 2, (i + 1) * width);
        lines.push(
          [first + i, statuses[i], precisions[i], end, inputs.nox[i], inputs.voc[i], ...last].join(
            ",",
          ),
        );
      }
    },
  },
)
  .finally(() => bar.stop())
  .catch((error) => (error instanceof InputError ? refuse(error.message) : Promise.reject(error)));

const { members, failed, backends, audit, precisions, seconds, notes, failures } = result.health;
const [{ backend, adapter }] = backends;
const rungs = Object.entries(precisions).filter(([, count]) => count > 0);
console.log(
  `Back end: ${backend.toUpperCase()}${adapter ? `, ${adapter.name}` : ""}${adapter?.software ? " (a software adapter)" : ""}`,
);
console.log(
  `Members:  ${members - failed} of ${members} ok; ${rungs.map(([name, count]) => `${count} in ${name}`).join(", ")}`,
);
if (audit)
  console.log(
    `Audit:    ${audit.passed ? "passed" : "FAILED"}, ${audit.digits.toFixed(1)} digits of agreement with f64`,
  );
console.log(
  `Time:     ${seconds.compile.toFixed(1)} s compiling, ${seconds.solve.toFixed(1)} s solving`,
);
for (const note of notes) console.log(`Note:     ${note}`);
for (const message of failures) console.log(message);

const [nox, voc] = result.surface.axes.map(({ values }) => values);
const ozone = result.surface.values["Ozone (ppb)"];
const line = (label, values, digits) =>
  label.padStart(8) + Array.from(values, (value) => value.toFixed(digits).padStart(7)).join("");
console.log("\nOzone after 112 hours, in ppb, by emission factor (NOx down, VOC across)\n");
console.log(line("NOx\\VOC", voc, 2));
nox.forEach((factor, row) =>
  console.log(line(factor.toFixed(2), ozone.subarray(row * voc.length, (row + 1) * voc.length), 1)),
);

const report = join(dirname(flags.out), "emep-isopleths.html");
writeFileSync(flags.out, `${lines.join("\n")}\n`);
writeFileSync(report, renderReport(result, { title: "Ozone against NOx and VOC emissions" }));
console.log(`\nWrote ${flags.out}, and the isopleths in ${report}.`);
process.exitCode = failed === 0 ? 0 : 1;
