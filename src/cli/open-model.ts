// The model of a command, with the multipliers that its flags and columns ask for.
import type { ModelNames } from "../io/column-names.js";
import { loadModel } from "../io/model-file.js";
import { factorNames } from "../model/factors.js";
import type { Model } from "../model/spec.js";
import { problems } from "../problems/index.js";
import { printMessage } from "./terminal.js";

const BUILT_IN_NAMES = Object.keys(problems).join(", ");

export const MODEL_ARGUMENT =
  "a JSON model, a KPP mechanism, - for standard input, " + `or one of: ${BUILT_IN_NAMES}`;

/**
 * Loads a model and prints its warnings. `files` are those that it was read from, which no output
 * may replace.
 */
export async function openModel(source: string): Promise<{ model: Model; files: string[] }> {
  const files = [source];
  const model = await loadModel(source, {
    onFile: (path) => files.push(path),
    onWarning: (warning) => printMessage(`warning: ${warning}`),
    onNote: (note) => printMessage(`note: ${note}`),
  });
  return { model, files };
}

/**
 * The names that a user may give values for: the model's own, and every multiplier that could be
 * added.
 */
export function offeredNames({ parameters, states, spec }: Model): ModelNames {
  return { parameters: [...parameters, ...factorNames(spec)], states };
}
