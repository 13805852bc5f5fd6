// Each check solves a mechanism, prints a line, and fails the script if its result is too poor.
import { mixedDigits } from "../../src/bench/digits.js";
import { solve, type Model } from "../../src/node/index.js";
import { loadMechanism, type Mechanism } from "./mechanisms.js";

/** In molecules/cm3. */
const ATOL = 1;
const GPU_RTOL = 1e-4;
/** For the members that have no published reference. */
const REFERENCE_RTOL = 1e-8;
const MOST_SECONDS_TO_COMPILE = 5;

interface Check {
  readonly what: string;
  readonly found: string;
  readonly needs: string;
  readonly passed: boolean;
}

export function report({ what, found, needs, passed }: Check): void {
  console.log(`${passed ? "ok  " : "FAIL"}  ${what.padEnd(46)} ${found.padEnd(44)} needs ${needs}`);
  if (!passed) process.exitCode = 1;
}

/** Reads and compiles the largest mechanism, and returns it for the other checks. */
export async function checkCompileTime(folder: string): Promise<Mechanism> {
  // The processor time of all threads, which other programs disturb less than the clock's.
  const before = process.cpuUsage();
  const mechanism = await loadMechanism(folder, "mcm_isoprene");
  // A span of no real length makes the solver compile and then stop.
  await solve(mechanism.model, { backend: "cpu", span: [0, 1e-12], atol: ATOL });
  const { user, system } = process.cpuUsage(before);
  const seconds = (user + system) / 1e6;
  report({
    what: `${mechanism.name}, read and compiled for the CPU`,
    found: `${seconds.toFixed(1)} s of processor time`,
    needs: `under ${MOST_SECONDS_TO_COMPILE}`,
    passed: seconds < MOST_SECONDS_TO_COMPILE,
  });
  return mechanism;
}

export async function checkOnCpu(
  { name, model, reference }: Mechanism,
  { rtol, leastDigits }: { rtol: number; leastDigits: number },
): Promise<void> {
  const result = await solve(model, { backend: "cpu", rtol, atol: ATOL, audit: false });
  const digits = mixedDigits(result.values, reference, [ATOL / rtol]);
  report({
    what: `${name}, CPU, rtol ${rtol.toExponential()}`,
    found: `mescd ${digits.toFixed(1)}, ${result.work.steps} steps`,
    needs: `${leastDigits}`,
    passed: result.ok && digits >= leastDigits,
  });
}

async function referencesAt(model: Model, temperatures: number[]): Promise<Iterable<number>> {
  if (temperatures.length === 0) return [];
  const { values } = await solve(model, {
    backend: "cpu",
    rtol: REFERENCE_RTOL,
    atol: ATOL,
    members: { TEMP: temperatures },
  });
  return values;
}

/**
 * The first member is the published one. Each of `warmings` adds a member that is so many kelvin
 * warmer, which is compared with the CPU's result.
 */
export async function checkOnGpu(
  { name, model, reference }: Mechanism,
  { leastDigits, warmings = [] }: { leastDigits: number; warmings?: readonly number[] },
): Promise<void> {
  const temperature = model.spec.parameters?.TEMP as number;
  const others = warmings.map((warming) => temperature + warming);
  const expected = [...reference, ...(await referencesAt(model, others))];
  const result = await solve(model, {
    backend: "gpu",
    rtol: GPU_RTOL,
    atol: ATOL,
    members: { TEMP: [temperature, ...others] },
  });
  const digits = mixedDigits(result.values, expected, [ATOL / GPU_RTOL]);
  const precisions = Object.entries(result.precisions)
    .filter(([, count]) => count > 0)
    .map(([precision, count]) => `${count} in ${precision}`);
  const passed = result.ok && digits >= leastDigits && result.precisions.f64 === 0;
  const seconds = result.seconds.compile + result.seconds.solve;
  report({
    what: `${name}, GPU, rtol ${GPU_RTOL.toExponential()}`,
    found: `mescd ${digits.toFixed(1)}, ${precisions.join(", ")}, ${seconds.toFixed(0)} s`,
    needs: `${leastDigits}, none in f64`,
    passed,
  });
  if (passed) return;
  const { message } = result.member(result.failed[0] ?? 0);
  for (const line of [message, ...result.notes]) console.log(`      ${line}`);
}
