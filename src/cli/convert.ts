// `blendode convert`: writes any model as one JSON file that needs no other.
import type { Command } from "commander";
import { openOutput } from "../io/output.js";
import { STANDARD_STREAM } from "../io/text.js";
import type { ModelSpec } from "../model/spec.js";
import { path } from "./flag-values.js";
import { MODEL_ARGUMENT, openModel } from "./open-model.js";
import { formatExact } from "./terminal.js";

const KEY_ORDER = [
  "name",
  "about",
  "source",
  "span",
  "breakpoints",
  "atol",
  "nonNegative",
  "parameters",
  "states",
  "functions",
  "definitions",
  "fixedInJacobian",
  "derivatives",
  "reactions",
  "events",
  "tables",
] as const;

function inline(value: unknown): string {
  if (typeof value === "number") return formatExact(value);
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  return typeof value === "object" && value !== null
    ? `{ ${entries(value).join(", ")} }`
    : JSON.stringify(value);
}

function entries(table: object): string[] {
  return Object.entries(table).map(([name, value]) => `${JSON.stringify(name)}: ${inline(value)}`);
}

/** A list or an object, with a line for each item. */
function block(open: string, items: readonly string[], close: string): string {
  if (items.length === 0) return open + close;
  return `${open}\n    ${items.join(",\n    ")}\n  ${close}`;
}

function formatSection(key: keyof ModelSpec, value: unknown): string {
  if (Array.isArray(value))
    return key === "reactions" || key === "events"
      ? block("[", value.map(inline), "]")
      : inline(value);
  if (typeof value === "object" && value !== null) return block("{", entries(value), "}");
  return inline(value);
}

/** A line for each name, reaction and event. */
export function formatModel(spec: ModelSpec): string {
  const keys = KEY_ORDER.filter((key) => spec[key] !== undefined);
  const sections = keys.map((key) => `  "${key}": ${formatSection(key, spec[key])}`);
  return `{\n${sections.join(",\n")}\n}\n`;
}

async function convert(source: string, { out = STANDARD_STREAM }: { out?: string }): Promise<void> {
  const { model, files } = await openModel(source);
  const output = await openOutput(out, files);
  await output.write([formatModel(model.spec)]);
}

export function addConvertCommand(program: Command): void {
  program
    .command("convert")
    .summary("write a model as JSON")
    .description("Write a model, such as a KPP mechanism, as one JSON file that needs no other.")
    .argument("<model>", MODEL_ARGUMENT)
    .option("-o, --out <file>", "where to write it (default: standard output)", path)
    .action(convert);
}
