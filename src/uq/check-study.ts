// Checks the options that a study has besides those of `solve`.
import { KEYS } from "../api/options/check.js";
import { checkCount, oneOf } from "../api/options/values.js";
import { checkObject, isList } from "../model/check.js";
import { InputError, show, rejectUnknownKeys } from "../model/errors.js";
import type { Model } from "../model/spec.js";
import { checkIndependent, copulaOf, type Correlation } from "./correlation.js";
import { type Sampling, type Design, radialDesign, productDesign } from "./design.js";
import { WORD } from "./random.js";
import { SAMPLERS } from "./samplers.js";
import type { Study } from "./types.js";
import { type Varied, variedInputs } from "./vary.js";

const SAMPLING_KEYS = ["samples", "sampler", "seed"] as const;

/** The keys of a study that `solve` does not have. */
export const STUDY_KEYS = [
  "vary",
  "correlate",
  ...SAMPLING_KEYS,
  "sensitivity",
  "groups",
  "summaries",
  "rows",
];

/** The options of `runStudy`, which say how a study runs and not what it finds. */
export const CONTROLS = ["device", "workers", "signal", "onProgress", "onChunk"];

/** The options of `solve` that a study cannot have. */
const EXCLUDED_KEYS = [
  ...CONTROLS,
  "firstMember",
  "ensembleSize",
  "keep",
  "cancelPrevious",
  "firings",
];

const DEFAULT_SAMPLES = 1024;
const DEFAULT_MORRIS_SAMPLES = 32;

/** Indices and counts are 32-bit words. */
const MOST_MEMBERS = WORD - 1;

export function checkKeys(study: Study): void {
  const entries = checkObject(study, "study");
  const misplaced = CONTROLS.find((key) => key in entries);
  if (misplaced)
    throw new InputError(
      "study",
      `${show(misplaced)} is not part of a study. It goes in the third argument of runStudy.`,
    );
  const solveKeys = KEYS.filter((key) => !EXCLUDED_KEYS.includes(key));
  rejectUnknownKeys(study, [...STUDY_KEYS, ...solveKeys], "study", "part of a study");
}

/** The inputs that follow a distribution or a grid. */
export function checkVaried(model: Model, study: Study): Varied[] {
  const varied = study.vary === undefined ? [] : variedInputs(model, study);
  if (study.sensitivity !== undefined) {
    oneOf(study.sensitivity, "sensitivity", ["sobol", "morris"]);
    if (varied.length === 0)
      throw new InputError(
        "vary",
        "sensitivity indices need at least one input with a distribution.",
      );
  }
  return varied;
}

/** Undefined if nothing is sampled. */
export function checkSampling(study: Study, varied: readonly Varied[]): Sampling | undefined {
  const onlyGrids = varied.every(({ points }) => points !== undefined);
  if (onlyGrids && study.sensitivity === undefined) {
    const unused = SAMPLING_KEYS.find((key) => study[key] !== undefined);
    if (unused)
      throw new InputError(
        unused,
        "has no effect, since no input has a distribution. " +
          "Vary one by a distribution, or leave this out.",
      );
    return undefined;
  }
  const defaultSamples = study.sensitivity === "morris" ? DEFAULT_MORRIS_SAMPLES : DEFAULT_SAMPLES;
  const { samples = defaultSamples, seed = 0 } = study;
  checkCount(samples, "samples");
  if (study.sensitivity && samples < 2)
    throw new InputError("samples", "sensitivity indices need at least 2.");
  if (!Number.isInteger(seed) || seed < 0 || seed >= WORD)
    throw new InputError(
      "seed",
      `must be a whole number from 0 to ${WORD - 1}, but is ${show(seed)}.`,
    );
  return { samples, sampler: oneOf(study.sampler, "sampler", SAMPLERS), seed };
}

function checkGroups(groups: unknown, varied: readonly Varied[]): Map<string, string> {
  const entries = checkObject(groups ?? {}, "groups");
  const inputs = varied.map(({ name }) => name);
  rejectUnknownKeys(entries, inputs, "groups", "an input that varies");
  for (const [name, group] of Object.entries(entries)) {
    if (typeof group !== "string" || group === "")
      throw new InputError(`groups.${name}`, `must be the name of a group, but is ${show(group)}.`);
    if (!Object.hasOwn(entries, group) && inputs.includes(group))
      throw new InputError(
        `groups.${name}`,
        `${show(group)} is the name of an input that is not in the group.`,
      );
  }
  return new Map(Object.entries(entries as Record<string, string>));
}

/** The design of a study that has `vary`. */
export function checkDesign(
  study: Study,
  varied: readonly Varied[],
  sampling: Sampling | undefined,
  correlations: readonly Correlation[],
): Design {
  if (study.members !== undefined || study.span?.some(isList))
    throw new InputError("vary", "cannot be combined with members that are listed one by one.");
  const groups = checkGroups(study.groups, varied);
  if (study.sensitivity) checkIndependent(correlations, groups);
  const sampled = varied.filter(({ points }) => points === undefined).map(({ name }) => name);
  const copula = copulaOf(sampled, correlations);
  const design =
    study.sensitivity && sampling
      ? radialDesign(varied, copula, sampling, study.sensitivity, groups)
      : productDesign(varied, copula, sampling);
  if (design.size > MOST_MEMBERS)
    throw new InputError(
      sampling ? "samples" : "vary",
      `the study has ${design.size} members, and the limit is ${MOST_MEMBERS}.`,
    );
  return design;
}
