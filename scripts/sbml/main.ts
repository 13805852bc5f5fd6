// Holds the SBML reader and the solver to the SBML Test Suite: npm run check:sbml -- FOLDER
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import fc from "fast-check";
import type { SolveOptions } from "../../src/node/index.js";
import { report } from "../kpp/checks.js";
import { casesIn, judge, type Case, type Verdict } from "./cases.js";
import { checkPublished } from "./published.js";

const ON_CPU: SolveOptions = { backend: "cpu", rtol: 1e-8 };
/** The audit is off, so that no value of the CPU's can stand in for the kernels'. */
const ON_GPU: SolveOptions = { backend: "gpu", rtol: 1e-5, audit: false };
const LEAST_SHARE_PASSED = 0.98;

const command = new Command("check:sbml")
  .argument("<folder>", "holds the suite's numbered folders, or test-suite.tar.xz and published/")
  .option("--gpu <count>", "also solve so many cases on the GPU kernels", Number, 0)
  .option("--seed <n>", "chooses those cases", Number, 1)
  .parse();
const [folder] = command.args;
const { gpu, seed } = command.opts<{ gpu: number; seed: number }>();

function readCases(): Case[] {
  const archive = join(folder, "test-suite.tar.xz");
  if (!existsSync(archive)) return casesIn(folder);
  const unpacked = mkdtempSync(join(tmpdir(), "blendode-sbml-"));
  try {
    execFileSync("tar", ["-xf", archive, "-C", unpacked, "--strip-components=1"]);
    return casesIn(unpacked);
  } finally {
    rmSync(unpacked, { recursive: true });
  }
}

/** What the reader is meant to refuse, as the file's text shows it. */
function isSupported({ text }: Case): boolean {
  return !/<algebraicRule|symbols\/delay|fast="true"|:required="true"|\/fbc\//.test(text);
}

async function judgeAll(cases: readonly Case[], options: SolveOptions): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  for (const one of cases) {
    const verdict = await judge(one, options);
    const isExpected = verdict.kind === (isSupported(one) ? "passed" : "refused");
    if (!isExpected) console.log(`      ${one.id} ${verdict.kind}: ${verdict.detail}`);
    verdicts.push(verdict);
  }
  return verdicts;
}

const countOf = (verdicts: readonly Verdict[], wanted: Verdict["kind"]): number =>
  verdicts.filter(({ kind }) => kind === wanted).length;

async function checkOnCpu(cases: readonly Case[]): Promise<void> {
  const verdicts = await judgeAll(cases, ON_CPU);
  const supported = verdicts.filter((_, i) => isSupported(cases[i]));
  const passed = countOf(supported, "passed");
  const wrong = countOf(verdicts, "wrong");
  report({
    what: `the suite, CPU, rtol ${ON_CPU.rtol}`,
    found: `${passed} of ${supported.length} supported cases pass`,
    needs: `${100 * LEAST_SHARE_PASSED}%`,
    passed: passed > 0 && passed >= LEAST_SHARE_PASSED * supported.length,
  });
  report({
    what: `all ${cases.length} cases`,
    found: `${wrong} ok and wrong, ${countOf(verdicts, "refused")} refused`,
    needs: "none wrong",
    passed: wrong === 0,
  });
}

function sampleOf(cases: Case[], length: number): Case[] {
  const arbitrary = fc.shuffledSubarray(cases, { minLength: length, maxLength: length });
  return fc.sample(arbitrary, { seed, numRuns: 1, unbiased: true })[0];
}

/** A third of them have events. All have a differential equation, for the kernels to solve. */
async function checkOnGpu(cases: readonly Case[]): Promise<void> {
  const pool = cases.filter((one) => isSupported(one) && /<(kineticLaw|rateRule)/.test(one.text));
  const hasEvents = ({ text }: Case): boolean => text.includes("<listOfEvents");
  const third = Math.round(gpu / 3);
  const sample = [
    ...sampleOf(pool.filter(hasEvents), third),
    ...sampleOf(
      pool.filter((one) => !hasEvents(one)),
      gpu - third,
    ),
  ];
  const verdicts = await judgeAll(sample, ON_GPU);
  const passedIn = (rung: string): number =>
    verdicts.filter(({ kind, precision }) => kind === "passed" && precision === rung).length;
  const [f32, df64, f64] = ["f32", "df64", "f64"].map(passedIn);
  report({
    what: `${gpu} cases of seed ${seed}, GPU, rtol ${ON_GPU.rtol?.toExponential()}`,
    found: `${f32} pass in f32, ${df64} in df64, ${f64} in f64`,
    needs: "all, none in f64",
    passed: f32 + df64 === gpu,
  });
}

if (existsSync(join(folder, "published"))) await checkPublished(join(folder, "published"));
const cases = readCases();
await checkOnCpu(cases);
if (gpu > 0) await checkOnGpu(cases);
