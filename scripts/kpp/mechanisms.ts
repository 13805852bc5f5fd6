// The public mechanisms and their reference solutions. Their licences keep them out of this repository.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { mixedDigits } from "../../src/accuracy/digits.js";
import { loadModel } from "../../src/io/model-file.js";
import type { Model } from "../../src/model/spec.js";

/** In molecules/cm3. */
export const ATOL = 1;

const FILES = {
  small_strato: "small_strato.def",
  saprc99: "saprc99.def",
  mcm_isoprene: "mcm_isoprene.json",
};

export interface Mechanism {
  readonly name: string;
  readonly model: Model;
  /** The final state. */
  readonly reference: readonly number[];
}

export async function loadMechanism(folder: string, name: keyof typeof FILES): Promise<Mechanism> {
  const model = await loadModel(join(folder, FILES[name]));
  const byName: Record<string, number> = JSON.parse(
    readFileSync(join(folder, "references.json"), "utf8"),
  )[name];
  if (Object.keys(byName).length !== model.states.length)
    throw new Error(
      `${name} has ${model.states.length} states, and its reference ${Object.keys(byName).length}.`,
    );
  return { name, model, reference: model.states.map((state) => byName[state]) };
}

export function digitsOf(
  values: ArrayLike<number>,
  reference: ArrayLike<number>,
  rtol: number,
): number {
  return mixedDigits(values, reference, [ATOL / rtol]);
}

/** The processor time of all threads, which other programs on the machine disturb less than the clock's. */
export async function timed<T>(work: () => Promise<T>): Promise<{ value: T; seconds: number }> {
  const before = process.cpuUsage();
  const value = await work();
  const { user, system } = process.cpuUsage(before);
  return { value, seconds: (user + system) / 1e6 };
}

/** Prints one measurement, and fails the script if it misses its bar. */
export function judge(what: string, found: string, bar: string, passed: boolean): void {
  console.log(`${passed ? "ok  " : "FAIL"}  ${what.padEnd(46)} ${found.padEnd(44)} needs ${bar}`);
  if (!passed) process.exitCode = 1;
}
