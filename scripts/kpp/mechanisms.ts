// The public mechanisms and their reference solutions. Their licences keep them out of this
// repository.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadModel } from "../../src/io/model-file.js";
import type { Model } from "../../src/model/spec.js";

const FILES = {
  small_strato: "small_strato.def",
  saprc99: "saprc99.def",
  mcm_isoprene: "mcm_isoprene.json",
};

export interface Mechanism {
  readonly name: string;
  readonly model: Model;
  /** The final state. */
  readonly reference: readonly number[];
}

export async function loadMechanism(folder: string, name: keyof typeof FILES): Promise<Mechanism> {
  const model = await loadModel(join(folder, FILES[name]));
  const references = JSON.parse(readFileSync(join(folder, "references.json"), "utf8"));
  const byName: Record<string, number> = references[name];
  const count = Object.keys(byName).length;
  if (count !== model.states.length)
    throw new Error(`${name} has ${model.states.length} states, and its reference ${count}.`);
  return { name, model, reference: model.states.map((state) => byName[state]) };
}
