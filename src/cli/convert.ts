// `blendode convert`: writes any model as one JSON file that needs no other.
import type { Command } from "commander";
import { existsSync } from "node:fs";
import { loadModel } from "../io/model-file.js";
import { templateFor } from "../io/model-template.js";
import { openOutput } from "../io/output.js";
import { STANDARD_STREAM } from "../io/text.js";
import { InputError, show } from "../model/errors.js";
import type { Blanks } from "../model/mechanism/undefined-names.js";
import type { ModelSpec } from "../model/spec.js";
import { path } from "./flag-values.js";
import { MODEL_ARGUMENT, openModel } from "./open-model.js";
import { formatExact } from "./terminal.js";

const KEY_ORDER = [
  "name",
  "about",
  "source",
  "warnings",
  "span",
  "breakpoints",
  "atol",
  "nonNegative",
  "outputs",
  "parameters",
  "follows",
  "states",
  "functions",
  "definitions",
  "internal",
  "fixedInJacobian",
  "derivatives",
  "reactions",
  "events",
  "species",
  "units",
  "descriptions",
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
    return ["reactions", "events", "warnings"].includes(key)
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

async function writeTemplate(source: string, out: string): Promise<void> {
  if (source === STANDARD_STREAM)
    throw new InputError("--template", "needs a file, which the model can name.");
  // It may be one that has been filled in.
  if (out !== STANDARD_STREAM && existsSync(out))
    throw new InputError("--out", `${show(out)} exists, and a template replaces no file.`);
  let blanks: Blanks | undefined;
  await loadModel(source, { onBlanks: (found) => (blanks = found) }).catch((error: unknown) => {
    if (!blanks) throw error;
  });
  const template = await templateFor(source, out, blanks ?? {});
  await (await openOutput(out, [])).write([template]);
}

async function convert(source: string, flags: { out?: string; template?: boolean }): Promise<void> {
  const { out = STANDARD_STREAM } = flags;
  if (flags.template) return writeTemplate(source, out);
  const { model, files } = await openModel(source);
  const output = await openOutput(out, files);
  await output.write([formatModel(model.spec)]);
}

export function addConvertCommand(program: Command): void {
  program
    .command("convert")
    .summary("write a model as JSON")
    .description("Write a model, such as a mechanism, as one JSON file that needs no other.")
    .argument("<model>", MODEL_ARGUMENT)
    .option("-o, --out <file>", "where to write it (default: standard output)", path)
    .option(
      "--template",
      "write a model that names the mechanism, with null for each value that it leaves undefined",
    )
    .action(convert);
}
