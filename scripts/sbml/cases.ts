// The time-course cases of the SBML Test Suite, and how one is judged.
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { readSbml } from "../../src/model/sbml/index.js";
import {
  InputError,
  defineModel,
  solve,
  type Model,
  type SolveOptions,
} from "../../src/node/index.js";

export interface Case {
  readonly id: string;
  readonly file: string;
  readonly text: string;
  readonly settings: ReadonlyMap<string, string>;
  /** A row for each time: that, and then each variable. */
  readonly expected: readonly (readonly number[])[];
}

export interface Verdict {
  /** Only `wrong` is a fault of trust: the member was ok, and its values were not. */
  readonly kind: "passed" | "refused" | "failed" | "wrong";
  readonly detail: string;
  readonly precision?: string;
}

const numberOf = (cell: string): number => Number(cell.trim().replace(/inf$/i, "Infinity"));
const linesOf = (path: string): string[] => readFileSync(path, "utf8").trim().split(/\r?\n/);

/** Each time course's file of the highest level and version. */
export function casesIn(folder: string): Case[] {
  const ids = readdirSync(folder).filter((name) => /^\d{5}$/.test(name));
  return ids.sort().flatMap((id) => {
    const path = (name: string): string => join(folder, id, name);
    const file = readdirSync(join(folder, id))
      .filter((name) => /-sbml-l\dv\d\.xml$/.test(name))
      .sort()
      .at(-1);
    if (!file || !existsSync(path(`${id}-results.csv`))) return [];
    const entries = linesOf(path(`${id}-settings.txt`)).map((line) => line.split(":"));
    const settings = new Map(entries.map(([key, value = ""]) => [key.trim(), value.trim()]));
    if (!settings.get("duration")) return [];
    const rows = linesOf(path(`${id}-results.csv`)).slice(1);
    const expected = rows.map((row) => row.split(",").map(numberOf));
    return { id, file, text: readFileSync(path(file), "utf8"), settings, expected };
  });
}

function outputsOf({ settings }: Case, { spec }: Model): Record<string, string> {
  const listed = (key: string): string[] =>
    settings
      .get(key)
      ?.split(/[\s,]+/)
      .filter(Boolean) ?? [];
  const entries = listed("variables").map((id, i) => {
    const name = id === "t" || id === "pi" ? `${id}_` : id;
    const form = ["amount", "concentration"].find((key) => listed(key).includes(id));
    const isReaction = spec.reactions?.some((reaction) => reaction.name === name);
    if (isReaction) return [`${id} ${i}`, `rate(${name})`];
    return [`${id} ${i}`, form && spec.species?.[name] ? `${form}(${name})` : name];
  });
  return Object.fromEntries(entries);
}

/** The first value that is out of the case's tolerance, if there is one. */
function firstMiss(one: Case, names: readonly string[], values: Float64Array): string | undefined {
  const [absolute, relative] = ["absolute", "relative"].map((key) => Number(one.settings.get(key)));
  for (const [row, [time, ...wanted]] of one.expected.entries()) {
    for (const [column, name] of names.entries()) {
      const [got, right] = [values[row * names.length + column], wanted[column]];
      const isClose =
        Number.isFinite(right) && Math.abs(got - right) <= absolute + relative * Math.abs(right);
      if (!isClose && !Object.is(got, right))
        return `${name.split(" ")[0]} is ${got} at t = ${time}, not ${right}`;
    }
  }
  return undefined;
}

export async function judge(one: Case, options: SolveOptions): Promise<Verdict> {
  const [start, duration, steps] = ["start", "duration", "steps"].map((key) =>
    Number(one.settings.get(key)),
  );
  const saveAt = Array.from({ length: steps + 1 }, (_, i) => start + duration * (i / steps));
  try {
    const model = defineModel(readSbml(one.file, { [one.file]: one.text }).spec);
    const outputs = outputsOf(one, model);
    const result = await solve(model, { ...options, span: [0, start + duration], saveAt, outputs });
    const { message = "", precision } = result.member(0);
    if (!result.ok) return { kind: "failed", detail: message };
    const miss = firstMiss(one, result.outputs, result.values);
    return { kind: miss ? "wrong" : "passed", detail: miss ?? "", precision };
  } catch (error) {
    if (error instanceof InputError) return { kind: "refused", detail: error.message };
    throw error;
  }
}
