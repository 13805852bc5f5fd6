// `blendode convert`: any model in, a JSON model that stands alone out.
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
  "parameters",
  "states",
  "definitions",
  "fixedInJacobian",
  "derivatives",
  "reactions",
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

/** A line for each name and each reaction. */
export function formatModel(spec: ModelSpec): string {
  const sections = KEY_ORDER.flatMap((key) => {
    const value = spec[key];
    if (value === undefined) return [];
    if (typeof value !== "object" || (Array.isArray(value) && key !== "reactions"))
      return [`  "${key}": ${inline(value)}`];
    const [open, lines, close] = Array.isArray(value)
      ? ["[", value.map(inline), "]"]
      : ["{", entries(value), "}"];
    return [
      `  "${key}": ${open}${lines.map((line) => `\n    ${line}`).join(",")}${lines.length > 0 ? "\n  " : ""}${close}`,
    ];
  });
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
