// Changes one tuned constant at a time, and prints what that costs. See docs/tuning.md.
import { fork } from "node:child_process";
import { Command, Option } from "commander";
import { casesFor, type Backend } from "./cases.js";
import type { Request } from "./child.js";
import { compare, lagOf, score, type Scores } from "./compare.js";
import { caseRow, cpuRow, gpuRow } from "./rows.js";
import { referenceOf, runsOf, type CaseRuns } from "./runs.js";
import { parseVariant, variantsFor, type Variant } from "./variants.js";

interface Flags {
  readonly backend: Backend;
  readonly models: string;
  readonly set?: string[];
  readonly each?: boolean;
}

const command = new Command("tuning")
  .argument("[constants]", "a regular expression for the constants to try", "")
  .addOption(new Option("--backend <name>").choices(["cpu", "gpu"]).default("cpu"))
  .option("--models <pattern>", "a regular expression for the cases to run", "")
  .option("--set <variants...>", "try these instead, each as PATH=VALUE,PATH=VALUE")
  .option("--each", "print a line for each case too")
  .parse();
const { backend, models, set, each } = command.opts<Flags>();

function runsInChild(request: Request): Promise<CaseRuns[]> {
  return new Promise((resolve, reject) => {
    const child = fork(new URL("child.ts", import.meta.url), { serialization: "advanced" });
    child.once("message", (runs) => resolve(runs as CaseRuns[]));
    child.once("error", reject);
    child.once("close", (code) => reject(new Error(`The variant's process ended with ${code}.`)));
    child.send(request);
  });
}

const variants: [string, Variant][] = set
  ? set.map((text) => [text, parseVariant(text)])
  : variantsFor(backend, command.args[0] ?? "");
const cases = casesFor(backend, models);
if (variants.length === 0) command.error("No constant of this back end matches.");
if (cases.length === 0) command.error("No case of this back end matches.");

const references: Float64Array[][] = [];
for (const one of cases) references.push(await referenceOf(one));
const scoresOf = (runs: CaseRuns[]): Scores[] =>
  cases.map((one, i) => score(one, runs[i], references[i]));
const onCpu = scoresOf(await runsOf(cases, "cpu"));
const baseline = backend === "cpu" ? onCpu : scoresOf(await runsOf(cases, backend));

function print(label: string, scores: Scores[]): void {
  const compared = cases.map((one, i) => compare(one, scores[i], baseline[i]));
  const lags = cases.map(({ name }, i) => lagOf(name, scores[i], onCpu[i]));
  const changed = scores === baseline ? compared : compared.filter(({ same }) => !same);
  const row = backend === "cpu" ? cpuRow(compared) : gpuRow(compared, lags);
  console.log(`${label}: ${changed.length > 0 ? row : "the same, bit for bit"}`);
  if (each) for (const one of changed) console.log(`    ${caseRow(one)}`);
}

print("as they are", baseline);
for (const [label, variant] of variants) {
  print(label, scoresOf(await runsInChild({ variant, backend, models })));
}
