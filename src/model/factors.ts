// Multipliers on definitions and reactions, so that a rate can be varied without editing the model.
import { reactionsByName } from "./reactions.js";
import type { Expression, ModelSpec } from "./spec.js";

const SUFFIX = "_factor";

/** A definition by its name, or reactions by their positions. */
type Target = string | number[];

/**
 * What each multiplier would scale. A name that was given wins over one by position, and a
 * reaction's over a definition's.
 */
function targetsOf(spec: ModelSpec): Map<string, Target> {
  const { parameters = {}, states, definitions = {}, reactions = [] } = spec;
  const targets = new Map<string, Target>(
    Object.keys(definitions).map((name) => [name + SUFFIX, name]),
  );
  for (const [name, positions] of reactionsByName(spec)) {
    const isGiven = reactions[positions[0]].name !== undefined;
    if (isGiven || !targets.has(name + SUFFIX)) targets.set(name + SUFFIX, positions);
  }
  for (const section of [parameters, states, definitions])
    for (const name of Object.keys(section)) targets.delete(name);
  return targets;
}

/** Every multiplier that `withFactors` can add to a model. */
export function factorNames(spec: ModelSpec): string[] {
  return [...targetsOf(spec).keys()];
}

export function factorOf(name: string): string {
  return name + SUFFIX;
}

/** Those of the names that are multipliers, each with the definition or reaction that it scales. */
export function scaledBy(spec: ModelSpec, names: readonly string[]): Map<string, string> {
  const scalable = new Set([
    ...Object.keys(spec.definitions ?? {}),
    ...reactionsByName(spec).keys(),
  ]);
  const entries = names
    .filter((name) => name.endsWith(SUFFIX))
    .map((name) => [name, name.slice(0, -SUFFIX.length)] as const);
  return new Map(entries.filter(([, scaled]) => scalable.has(scaled)));
}

/** The multiplier of each reaction that has one, or that the model has given one, by its name. */
export function reactionFactors(spec: ModelSpec): Map<string, string> {
  const targets = targetsOf(spec);
  const hasFactor = (name: string): boolean =>
    Array.isArray(targets.get(factorOf(name))) ||
    Object.hasOwn(spec.parameters ?? {}, factorOf(name));
  const names = [...reactionsByName(spec).keys()].filter(hasFactor);
  return new Map(names.map((name) => [name, factorOf(name)]));
}

/** The names, without those that the model calls internal and their multipliers. */
export function withoutInternal(names: readonly string[], { internal = [] }: ModelSpec): string[] {
  const hidden = new Set(internal.flatMap((name) => [name, name + SUFFIX]));
  return names.filter((name) => !hidden.has(name));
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
