// A folder may hold a mechanism as a release that added no annotations to it read it.
import { InputError } from "../model/errors.js";
import type { Model, ModelSpec } from "../model/spec.js";
import { defineModel } from "../model/system/system.js";

function isAnnotated({ internal, reactions = [] }: ModelSpec): boolean {
  return internal !== undefined || reactions.some(({ equation }) => equation !== undefined);
}

/**
 * The model that is asked for, in the form of the stored one. Without its annotations, patterns
 * match what they did then, and so the study is the same.
 */
export function inStoredForm(asked: Model, stored: ModelSpec): Model {
  const { spec } = asked;
  if (isAnnotated(stored) || !isAnnotated(spec)) return asked;
  const isExtra = (name: string): boolean =>
    !Object.hasOwn(stored.definitions ?? {}, name) && (spec.internal ?? []).includes(name);
  const definitions = Object.entries(spec.definitions ?? {}).filter(([name]) => !isExtra(name));
  try {
    return defineModel({
      ...spec,
      internal: undefined,
      warnings: stored.warnings,
      definitions: spec.definitions && Object.fromEntries(definitions),
      reactions: spec.reactions?.map((reaction) => ({ ...reaction, equation: undefined })),
    });
  } catch (error) {
    // It needs some of those definitions, so the two differ, and their comparison will say how.
    if (error instanceof InputError) return asked;
    throw error;
  }
}
