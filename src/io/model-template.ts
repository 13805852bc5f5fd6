// The JSON model that has a place for each name which a mechanism leaves undefined.
import { dirname, isAbsolute, relative, resolve } from "node:path";
import { getNodeValue } from "jsonc-parser";
import { InputError } from "../model/errors.js";
import type { Blanks } from "../model/mechanism/undefined-names.js";
import { parseJson } from "./json.js";
import { formatOf } from "./mechanism-file.js";
import { MAX_MODEL_BYTES } from "./model-file.js";
import { STANDARD_STREAM, fileLabel, readText } from "./text.js";

/** As far as it has been checked by an attempt to load it. */
interface ModelFile extends Partial<Record<keyof Blanks, object>> {
  mechanism?: string | string[];
  states?: object;
  tables?: Record<string, { file?: string }>;
}

/** `source` is a mechanism, or a model that names one. The template is for the file `out`. */
export async function templateFor(
  source: string,
  out: string,
  blanks: Partial<Blanks>,
): Promise<string> {
  const text = await readText(source, MAX_MODEL_BYTES);
  const isMechanism = formatOf(source, text) !== undefined;
  const model: ModelFile = isMechanism
    ? { mechanism: source }
    : getNodeValue(parseJson(text, source));
  if (model.mechanism === undefined)
    throw new InputError(fileLabel(source), "names no mechanism, so it needs no template.");

  const from = isMechanism ? "." : dirname(source);
  const to = out === STANDARD_STREAM ? "." : dirname(out);
  const moved = (path: string): string =>
    isAbsolute(path) ? path : relative(to, resolve(from, path)).replaceAll("\\", "/");
  const { mechanism, tables = {} } = model;
  model.mechanism = Array.isArray(mechanism) ? mechanism.map(moved) : moved(mechanism);
  for (const table of Object.values(tables)) table.file &&= moved(table.file);
  for (const [section, names] of Object.entries(blanks) as [keyof Blanks, string[]][]) {
    const places = Object.fromEntries(names.map((name) => [name, null]));
    if (names.length > 0) model[section] = { ...model[section], ...places };
  }
  model.states ??= {};
  return `${JSON.stringify(model, null, 2)}\n`;
}
