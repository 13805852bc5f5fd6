// Ensembles of everyday models from other fields, with right answers from SciPy.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { ModelSpec } from "../../src/index.js";
import { root } from "../support/paths.js";
import type { Solved } from "../support/solved.js";

export interface FieldFamily {
  readonly model: ModelSpec;
  readonly saveAt: number[];
  readonly members: Record<string, number[]>;
  /** By member, saved time and state. */
  readonly right: number[][][];
  /** By member and state: its largest size over the run. */
  readonly scale: number[][];
}

const FOLDER = join(root, "test/data/field");

export const FIELD: readonly [name: string, family: FieldFamily][] = readdirSync(FOLDER)
  .filter((file) => file.endsWith(".json"))
  .map((file) => [file.slice(0, -5), JSON.parse(readFileSync(join(FOLDER, file), "utf8"))]);

/**
 * The members that are not ok, or have a value that is off by more than 1% of its state's scale.
 */
export function faultyMembers({ right, scale }: FieldFamily, { members }: Solved): number[] {
  return [...members.keys()].filter((i) => {
    const exact = right[i].flat();
    const isRight = (value: number, n: number) =>
      Math.abs(value - exact[n]) <= 0.01 * scale[i][n % scale[i].length];
    return members[i].status !== "ok" || !members[i].values.every(isRight);
  });
}
