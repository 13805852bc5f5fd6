// Multipliers on definitions and reactions, so that a rate can be varied without editing the model.
import type { Expression, ModelSpec } from "./spec.js";

const SUFFIX = "_factor";

/** The name of a reaction that has none of its own. */
export function nameByPosition(index: number): string {
  return `R${index + 1}`;
}

/** A definition by its name, or reactions by their positions. */
type Target = string | number[];

/**
 * What each multiplier would scale. A name that was given wins over one by position, and a
 * reaction's over a definition's.
 */
function targetsOf({
  parameters = {},
  states,
  definitions = {},
  reactions = [],
}: ModelSpec): Map<string, Target> {
  const targets = new Map<string, Target>(
    Object.keys(definitions).map((name) => [name + SUFFIX, name]),
  );
  const named = new Set(reactions.map(({ name }) => name));
  reactions.forEach(({ name }, i) => {
    const factor = (name ?? nameByPosition(i)) + SUFFIX;
    const earlier = targets.get(factor);
    const isTaken = earlier !== undefined || named.has(nameByPosition(i));
    if (name === undefined && isTaken) return;
    if (Array.isArray(earlier)) earlier.push(i);
    else targets.set(factor, [i]);
  });
  for (const section of [parameters, states, definitions])
    for (const name of Object.keys(section)) targets.delete(name);
  return targets;
}

/** Every multiplier that `withFactors` can add to a model. */
export function factorNames(spec: ModelSpec): string[] {
  return [...targetsOf(spec).keys()];
}

/**
 * For each name of the form `NAME_factor`, where `NAME` is a definition or a reaction, adds a
 * parameter of that name which multiplies it, with default 1. Other names, and those that the model
 * already has, are left alone.
 */
export function withFactors<
  P extends string = never,
  S extends string = string,
  const N extends string = never,
>(spec: ModelSpec<P, S>, names: Iterable<N>): ModelSpec<P | N, S> {
  const targets = targetsOf(spec);
  const factors = [...new Set(names)].filter((name) => targets.has(name));
  if (factors.length === 0) return spec as ModelSpec<P | N, S>;
  const definitions = new Map(Object.entries(spec.definitions ?? {}));
  const reactions = [...(spec.reactions ?? [])];
  for (const factor of factors) {
    const scaled = (expression: Expression = 0): string => `${factor}*(${expression})`;
    const target = targets.get(factor) ?? [];
    if (typeof target === "string") {
      definitions.set(target, scaled(definitions.get(target)));
    } else {
      for (const i of target) reactions[i] = { ...reactions[i], rate: scaled(reactions[i].rate) };
    }
  }
  const defaults = Object.fromEntries(factors.map((name) => [name, 1]));
  return {
    ...spec,
    parameters: { ...spec.parameters, ...defaults },
    ...(spec.definitions && { definitions: Object.fromEntries(definitions) }),
    ...(spec.reactions && { reactions }),
  } as ModelSpec<P | N, S>;
}
