// The model of a command, with the multipliers that its flags and columns ask for.
import { parse } from "node:path";
import type { ModelNames } from "../io/column-names.js";
import { loadModel } from "../io/model-file.js";
import { STANDARD_STREAM } from "../io/text.js";
import { InputError } from "../model/errors.js";
import { factorNames } from "../model/factors.js";
import type { Model } from "../model/spec.js";
import { problems } from "../problems/index.js";
import { quote } from "./slurm-script.js";
import { printMessage } from "./terminal.js";

const BUILT_IN_NAMES = Object.keys(problems).join(", ");

export const MODEL_ARGUMENT =
  "a JSON model, a file of KPP, FACSIMILE or SBML, - for standard input, " +
  `or one of: ${BUILT_IN_NAMES}`;

function withOfferOfTemplate({ place, reason }: InputError, source: string): InputError {
  const out = `${parse(source).name}.${source.endsWith(".json") ? "full.json" : "json"}`;
  const command = `blendode convert ${quote(source)} --template --out ${quote(out)}`;
  return new InputError(place, `${reason}\nThis writes one with a place for each:\n  ${command}`);
}

/**
 * Loads a model and prints its warnings. `files` are those that it was read from, which no output
 * may replace.
 */
export async function openModel(source: string): Promise<{ model: Model; files: string[] }> {
  const files = [source];
  const warnings: string[] = [];
  const notes: string[] = [];
  let hasBlanks = false;
  const model = await loadModel(source, {
    onFile: (path) => files.push(path),
    onWarning: (warning) => warnings.push(warning),
    onNote: (note) => notes.push(note),
    onBlanks: () => (hasBlanks = true),
  }).catch((error: unknown) => {
    const canOffer = hasBlanks && source !== STANDARD_STREAM && error instanceof InputError;
    throw canOffer ? withOfferOfTemplate(error, source) : error;
  });
  for (const warning of new Set([...(model.spec.warnings ?? []), ...warnings]))
    printMessage(`warning: ${warning}`);
  for (const note of notes) printMessage(`note: ${note}`);
  return { model, files };
}

/**
 * The names that a user may give values for: the model's own, and every multiplier that could be
 * added.
 */
export function offeredNames({ parameters, states, spec }: Model): ModelNames {
  return { parameters: [...parameters, ...factorNames(spec)], states, spec };
}
