// Loads a model: a JSON file, a mechanism or a built-in name. A fault is given its line.
import { stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { type Node, getNodeValue } from "jsonc-parser";
import { InputError, show, suggestion } from "../model/errors.js";
import type { MechanismModel } from "../model/mechanism/additions.js";
import { MechanismError } from "../model/mechanism/excerpt.js";
import { UndefinedNamesError, type Blanks } from "../model/mechanism/undefined-names.js";
import type { Model, ModelSpec } from "../model/spec.js";
import { defineModel } from "../model/system/system.js";
import { type ProblemName, problems } from "../problems/index.js";
import { parseJson } from "./json.js";
import { formatOf, readAnyMechanism } from "./mechanism-file.js";
import { readNamedFile } from "./named-files.js";
import { TableFileError, withTablesRead } from "./table-file.js";
import {
  MEGABYTE,
  STANDARD_STREAM,
  encodingAdvice,
  fileLabel,
  positionOf,
  readText,
} from "./text.js";

/** Room for tens of thousands of reactions. */
export const MAX_MODEL_BYTES = 10 * MEGABYTE;

/** An entry of an object or a list. */
interface Entry {
  /** Its part of a place such as `.reactions[3].rate`. */
  readonly segment: string;
  readonly key?: string;
  readonly offset: number;
  readonly value: Node;
}

/** What may follow a whole segment, so that `.k` is not taken for the start of `.k1`. */
const SEGMENT_END = /^($|[.[,\s])/;

function entriesOf(node: Node): Entry[] {
  return (node.children ?? []).map((child, index) => {
    if (node.type === "array") return { segment: `[${index}]`, offset: child.offset, value: child };
    const [name, value] = child.children as [Node, Node];
    const key = name.value as string;
    return { segment: `.${key}`, key, offset: name.offset, value };
  });
}

/** The offset of the deepest entry on the way to an error's place. */
function locate(tree: Node, { place, reason }: InputError): number {
  let entries = entriesOf(tree);
  let offset = tree.offset;
  let rest = `.${place}`;
  for (;;) {
    const next = entries.find(
      ({ segment }) => rest.startsWith(segment) && SEGMENT_END.test(rest.slice(segment.length)),
    );
    if (!next) break;
    entries = entriesOf(next.value);
    offset = next.offset;
    rest = rest.slice(next.segment.length);
  }
  // The error for an unknown key has the object as its place, and the key at the start of its
  // reason.
  const unknown = entries.find(({ key }) => key !== undefined && reason.startsWith(show(key)));
  return unknown?.offset ?? offset;
}

export interface ModelListener {
  /** Each file that the model names. */
  readonly onFile?: (path: string) => void;
  /** What a mechanism's reader passed over. */
  readonly onWarning?: (warning: string) => void;
  readonly onNote?: (note: string) => void;
  /** Before the error that lists the names which a mechanism leaves undefined. */
  readonly onBlanks?: (blanks: Blanks) => void;
}

function specOfMechanism(
  model: string | MechanismModel,
  folder: string,
  listener: ModelListener,
  alreadyRead = new Map<string, string>(),
): ModelSpec {
  try {
    const { spec, warnings, notes } = readAnyMechanism(model, (name) => {
      listener.onFile?.(resolve(folder, name));
      return alreadyRead.get(resolve(folder, name)) ?? readNamedFile(folder, name);
    });
    for (const warning of warnings) listener.onWarning?.(warning);
    for (const note of notes) listener.onNote?.(note);
    return spec;
  } catch (error) {
    if (error instanceof UndefinedNamesError) listener.onBlanks?.(error.blanks);
    throw error;
  }
}

/** Puts the points of each table that names a file in its place. */
function readTables(model: { tables?: unknown }, folder: string, listener: ModelListener): void {
  if (model.tables === undefined) return;
  function read(name: string): string | undefined {
    listener.onFile?.(resolve(folder, name));
    return readNamedFile(folder, name);
  }
  model.tables = withTablesRead(model.tables, read, (note) => listener.onNote?.(note));
}

export function parseModel(text: string, file: string, listener: ModelListener = {}): Model {
  if (formatOf(file, text)) {
    const alreadyRead = new Map([[resolve(file), text]]);
    return defineModel(specOfMechanism(file, ".", listener, alreadyRead));
  }
  if (text.trim() === "")
    throw new InputError(
      file,
      'the file is empty. A model needs "states", and "derivatives" or "reactions".',
    );
  const tree = parseJson(text, file);
  try {
    // These objects have no prototype, so `__proto__` and `constructor` are keys like any other.
    const value = getNodeValue(tree) as ModelSpec | MechanismModel;
    if (tree.type === "object") readTables(value, dirname(file), listener);
    return defineModel(
      tree.type === "object" && "mechanism" in value
        ? specOfMechanism(value, dirname(file), listener)
        : (value as ModelSpec),
    );
  } catch (error) {
    const hasOwnPlace =
      error instanceof MechanismError ||
      error instanceof TableFileError ||
      (error instanceof UndefinedNamesError && !error.isInModel);
    if (!(error instanceof InputError) || hasOwnPlace) throw error;
    throw new InputError(
      `${file}, line ${positionOf(text, locate(tree, error)).line}`,
      error.message + encodingAdvice(error.message),
    );
  }
}

/** The model in a file, or else the built-in one of that name. */
export async function loadModel(source: string, listener?: ModelListener): Promise<Model> {
  const found = await stat(source).catch(() => undefined);
  if (Object.hasOwn(problems, source) && !found?.isFile())
    return defineModel(problems[source as ProblemName].spec);
  if (!found && source !== STANDARD_STREAM && !/[./\\]/.test(source)) {
    const names = Object.keys(problems);
    throw new InputError(
      fileLabel(source),
      "there is no such file or built-in model." +
        suggestion(source, names) +
        ` The built-in models are ${names.join(", ")}.`,
    );
  }
  return parseModel(await readText(source, MAX_MODEL_BYTES), fileLabel(source), listener);
}
