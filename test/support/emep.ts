import { readFileSync } from "node:fs";
import { problems } from "../../src/problems/index.js";
import { mescd } from "./numbers.js";
import type { Solved } from "./solved.js";

export const emep = problems.emep.spec;

function columnsOf(file: string): Record<string, number[]> {
  const [names, ...rows] = readFileSync(new URL(`../data/${file}`, import.meta.url), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.trim().split(","));
  return Object.fromEntries(names.map((name, j) => [name, rows.map((row) => Number(row[j]))]));
}

const [members, references] = ["emep-members.csv", "emep-members.reference.csv"].map(columnsOf);

/** The first members of the 64 that have reference solutions. */
export const emepMembers = (count = 64): Record<string, number[]> =>
  Object.fromEntries(
    Object.entries(members).map(([name, column]) => [name, column.slice(0, count)]),
  );

/** The mescd of each of those members, at atol 1. */
export const emepDigits = ({ members, states }: Solved, rtol: number): number[] =>
  members.map(({ values }, i) =>
    mescd(
      values,
      states.map((state) => references[state][i]),
      { rtol, atol: 1 },
    ),
  );
