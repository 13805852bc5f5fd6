// A preset from the user's file: a model in SBML, or in the package's own JSON.
import { defineModel, type ModelSpec } from "blendode";
import { isJson } from "./equations.js";
import type { Preset } from "./presets.js";
import { slidersOf } from "./ranges.js";

/** SBML does not say how long to run. */
const DEFAULT_END = 100;

async function specIn(file: File): Promise<ModelSpec> {
  const text = await file.text();
  if (isJson(text)) return defineModel(JSON.parse(text)).spec;
  // The reader is fetched only by those who need it.
  const { readSbml } = await import("blendode/sbml");
  const { spec, warnings } = readSbml(file.name, { [file.name]: text });
  return warnings.length > 0 ? { ...spec, warnings } : spec;
}

export async function presetFrom(file: File): Promise<Preset> {
  const spec = await specIn(file);
  const compartments = Object.values(spec.species ?? {}).map(({ compartment }) => compartment);
  const [first] = slidersOf(spec).filter(
    ([name, value]) => value !== 0 && !compartments.includes(name),
  );
  return {
    title: file.name,
    text: JSON.stringify(spec, undefined, 2),
    state: (spec.outputs ?? Object.keys(spec.states))[0],
    end: spec.span?.[1] ?? DEFAULT_END,
    axis: "linear",
    reach: 10,
    ranges: first ? { [first[0]]: [-0.3, 0.3] } : {},
  };
}
