// How ozone responds to emissions: the EMEP model (66 species, 112 hours) on a grid of NOx and VOC
// emission factors. It prints the ozone, and writes a table and a report with the isopleths.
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

const CSV_HEADER = "member,status,precision,t,nox,voc,peak_O3_ppb,O3_ppb";

const { spec } = problems.emep;
const [start, end] = spec.span;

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

function studyOf(grid, backend) {
  const factors = `logspace(${1 / WIDEST_FACTOR},${WIDEST_FACTOR},${grid})`;
  const hours = (end - start) / HOUR;
  return {
    vary: { nox: factors, voc: factors },
    outputs: { "Peak ozone (ppb)": { max: PPB }, "Ozone (ppb)": PPB },
    saveAt: Array.from({ length: hours + 1 }, (_, hour) => start + hour * HOUR),
    backend,
    rows: true,
  };
}

/** A line for each member of a chunk, with its two outputs at the last saved time. */
function csvLines({ first, count, rows }) {
  const { statuses, precisions, inputs, values } = rows;
  const width = values.length / count;
  return Array.from({ length: count }, (_, i) => {
    const outputs = values.subarray(i * width, (i + 1) * width).subarray(-2);
    const outcome = [first + i, statuses[i], precisions[i], end];
    return [...outcome, inputs.nox[i], inputs.voc[i], ...outputs].join(",");
  });
}

async function runWithProgress(study, onChunk) {
  const bar = new SingleBar({
    format: "[{bar}] {percentage}% {phase}",
    linewrap: true,
    clearOnComplete: true,
  });
  const onProgress = ({ fraction, phase }) => bar.update(fraction, { phase });
  bar.start(1, 0, { phase: "starting" });
  try {
    return await runStudy(defineModel(spec), study, { onProgress, onChunk });
  } finally {
    bar.stop();
  }
}

function describeBackEnd({ backend, adapter }) {
  const name = backend.toUpperCase();
  if (!adapter) return name;
  return `${name}, ${adapter.name}${adapter.software ? " (a software adapter)" : ""}`;
}

function printHealth({ members, failed, backends, audit, precisions, seconds, notes, failures }) {
  const used = Object.entries(precisions)
    .filter(([, count]) => count > 0)
    .map(([name, count]) => `${count} in ${name}`);
  console.log(`Back end: ${describeBackEnd(backends[0])}`);
  console.log(`Members:  ${members - failed} of ${members} ok; ${used.join(", ")}`);
  if (audit) {
    const verdict = audit.passed ? "passed" : "FAILED";
    console.log(
      `Audit:    ${verdict}, ${audit.digits.toFixed(1)} digits of agreement with a tighter run`,
    );
  }
  const { compile, solve } = seconds;
  console.log(`Time:     ${compile.toFixed(1)} s compiling, ${solve.toFixed(1)} s solving`);
  for (const note of notes) console.log(`Note:     ${note}`);
  for (const message of failures) console.log(message);
}

function printRow(label, values, decimals) {
  const cells = Array.from(values, (value) => value.toFixed(decimals).padStart(7));
  console.log(label.padStart(8) + cells.join(""));
}

function printOzone(surface) {
  const [nox, voc] = surface.axes.map(({ values }) => values);
  const ozone = surface.values["Ozone (ppb)"];
  console.log("\nOzone after 112 hours, in ppb, by emission factor (NOx down, VOC across)\n");
  printRow("NOx\\VOC", voc, 2);
  nox.forEach((factor, row) => {
    const values = ozone.subarray(row * voc.length, (row + 1) * voc.length);
    printRow(factor.toFixed(2), values, 1);
  });
}

// A reader that leaves early, as `head` does, is no fault.
process.stdout.on("error", () => {});

const flags = readFlags();
const grid = Number(flags.grid);
if (!Number.isInteger(grid) || grid < 2) refuse("--grid must be a whole number, 2 or more.");
mkdirSync(dirname(flags.out), { recursive: true });

console.log(`Solving EMEP for ${grid * grid} pairs of NOx and VOC emissions...`);
const lines = [CSV_HEADER];
const keepLines = (chunk) => {
  for (const line of csvLines(chunk)) lines.push(line);
};
const result = await runWithProgress(studyOf(grid, flags.backend), keepLines).catch((error) => {
  if (error instanceof InputError) refuse(error.message);
  throw error;
});

printHealth(result.health);
printOzone(result.surface);

const report = join(dirname(flags.out), "emep-isopleths.html");
writeFileSync(flags.out, `${lines.join("\n")}\n`);
writeFileSync(report, renderReport(result, { title: "Ozone against NOx and VOC emissions" }));
console.log(`\nWrote ${flags.out}, and the isopleths in ${report}.`);
process.exitCode = result.health.failed === 0 ? 0 : 1;
