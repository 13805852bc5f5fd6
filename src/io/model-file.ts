import { stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { type Node, getNodeValue } from "jsonc-parser";
import { InputError, show, suggestion } from "../model/errors.js";
import { MechanismError } from "../model/kpp/excerpt.js";
import { type MechanismModel, readKpp } from "../model/kpp/index.js";
import type { Model, ModelSpec } from "../model/spec.js";
import { defineModel } from "../model/system/system.js";
import { type ProblemName, problems } from "../problems/index.js";
import { parseJson } from "./json.js";
import { isMechanism, readMechanismFile } from "./mechanism-files.js";
import {
  MEGABYTE,
  STANDARD_STREAM,
  encodingAdvice,
  fileLabel,
  positionOf,
  readText,
} from "./text.js";

/** Room for tens of thousands of reactions. */
const MAX_BYTES = 10 * MEGABYTE;

/** The entries of an object or a list, each with the step that leads to it in a place such as `.reactions[3].rate`. */
function entriesOf(node: Node): { step: string; key?: string; offset: number; value: Node }[] {
  return (node.children ?? []).map((child, index) => {
    if (node.type === "array") return { step: `[${index}]`, offset: child.offset, value: child };
    const [name, value] = child.children as [Node, Node];
    const key = name.value as string;
    return { step: `.${key}`, key, offset: name.offset, value };
  });
}

/** The offset of the deepest entry on the way to an error's place. */
function locate(tree: Node, { place, reason }: InputError): number {
  let [node, offset, rest] = [tree, tree.offset, `.${place}`];
  for (;;) {
    const entries = entriesOf(node);
    const next = entries.find(
      ({ step }) => rest.startsWith(step) && /^($|[.[,\s])/.test(rest.slice(step.length)),
    );
    // An unknown key has its object as the place, and opens the reason.
    if (!next)
      return (
        entries.find(({ key }) => key !== undefined && reason.startsWith(show(key)))?.offset ??
        offset
      );
    [node, offset, rest] = [next.value, next.offset, rest.slice(next.step.length)];
  }
}

/** Hears of what reading a mechanism meets. */
export interface ModelListener {
  readonly onFile?: (path: string) => void;
  readonly onWarning?: (warning: string) => void;
}

function specOfMechanism(
  model: string | MechanismModel,
  folder: string,
  listener: ModelListener,
  alreadyRead = new Map<string, string>(),
): ModelSpec {
  const { spec, warnings } = readKpp(model, (name) => {
    listener.onFile?.(resolve(folder, name));
    return alreadyRead.get(resolve(folder, name)) ?? readMechanismFile(folder, name);
  });
  for (const warning of warnings) listener.onWarning?.(warning);
  return spec;
}

export function parseModel(text: string, file: string, listener: ModelListener = {}): Model {
  if (isMechanism(file, text))
    return defineModel(specOfMechanism(file, ".", listener, new Map([[resolve(file), text]])));
  if (text.trim() === "")
    throw new InputError(
      file,
      'the file is empty. A model needs "states", and "derivatives" or "reactions".',
    );
  const tree = parseJson(text, file);
  try {
    // These objects have no prototype, so `__proto__` and `constructor` are keys like any other.
    const value = getNodeValue(tree) as ModelSpec | MechanismModel;
    return defineModel(
      tree.type === "object" && "mechanism" in value
        ? specOfMechanism(value, dirname(file), listener)
        : (value as ModelSpec),
    );
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof MechanismError) throw error;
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
      `there is no such file or built-in model.${suggestion(source, names)} The built-in models are ${names.join(", ")}.`,
    );
  }
  return parseModel(await readText(source, MAX_BYTES), fileLabel(source), listener);
}
