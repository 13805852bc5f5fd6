// The plain assignments of a mechanism's code, in the order in which KPP's program would reach them.
import { show } from "../errors.js";
import { readCode, type Step } from "./code.js";
import type { Excerpt, Warn } from "./excerpt.js";
import { referenceTo } from "./expression.js";
import type { Shelf } from "./files.js";
import { isRateLaw } from "./functions.js";
import type { InlineBlock, Mechanism } from "./mechanism.js";
import type { Language } from "./statements.js";

export interface Assignment {
  readonly kind: "variable" | "species";
  readonly name: string;
  readonly value: Excerpt;
  /** Whether it runs once, before the integration, and not at every evaluation of the rates. */
  readonly atStart: boolean;
  /** Whether it is inside a condition or a loop, so that it cannot be taken. */
  readonly guarded: boolean;
}

/** In the order of preference, each with what #LANGUAGE calls it. */
const LANGUAGES: readonly (readonly [Language, string])[] = [
  ["F90", "FORTRAN90"],
  ["F77", "FORTRAN77"],
  ["C", "C"],
  ["MATLAB", "MATLAB"],
];

const AT_START = ["GLOBAL", "DATA", "INIT"];
const WITH_RATES = ["RCONST_USE", "RCONST"];
const ROUTINES = ["RATES", "UTIL"];

/** They steer KPP's integrators, or are its clock. */
const SOLVER_SETTING = /^(?:[ar]tols?|[ir]cntrl|step(?:min|max)|dt|time)$/i;
/** Arrays, when they are assigned as a whole. */
const WHOLE_ARRAY = /^(?:c|var|fix|j)$/i;

type Block = InlineBlock & { readonly language: Language };

/** Mechanisms repeat a block for each language, and one of them counts. */
function blocksOf({ inline, language: asked }: Mechanism, kind: string, warn: Warn): Block[] {
  const all = LANGUAGES.flatMap(([language]) =>
    inline
      .filter(({ type }) => type === `${language}_${kind}`)
      .map((block) => ({ ...block, language })),
  );
  const language = LANGUAGES.find(([, name]) => name === asked)?.[0] ?? all[0]?.language;
  const chosen = all.filter((block) => block.language === language);
  if (chosen.length === 0 && all.length > 0)
    warn(all[0], `#INLINE ${all[0].type} was passed over, because #LANGUAGE is ${asked}.`);
  return chosen;
}

function warnOfUnreadBlocks(mechanism: Mechanism, warn: Warn): void {
  const known = LANGUAGES.flatMap(([language]) =>
    [...AT_START, ...WITH_RATES, ...ROUTINES].map((kind) => `${language}_${kind}`),
  );
  for (const block of mechanism.inline)
    if (!known.includes(block.type))
      warn(block, `#INLINE ${block.type} was passed over: this type is not known.`);
  for (const block of mechanism.inline.filter(({ type }) => type.endsWith("_RATES"))) {
    for (const [, name] of block.text.matchAll(/\b(?:function|double)\s+(\w+)\s*\(/gi)) {
      if (isRateLaw(name))
        warn(
          block,
          `this block's own ${name} was passed over. KPP's rate law of that name is used.`,
        );
    }
  }
}

export function assignmentsOf(mechanism: Mechanism, shelf: Shelf, warn: Warn): Assignment[] {
  warnOfUnreadBlocks(mechanism, warn);
  const stepsOf = (kinds: readonly string[]): Step[] =>
    kinds
      .flatMap((kind) => blocksOf(mechanism, kind, warn))
      .flatMap((block) => readCode(block, block.language).steps);
  const [atStart, withRates] = [stepsOf(AT_START), stepsOf(WITH_RATES)];

  const files = new Map(mechanism.fortranFiles.map((source) => [source.file, source]));
  for (const step of [...atStart, ...withRates]) {
    const source =
      step.kind === "use" ? shelf.find([`${step.name}.f90`, `${step.name}.F90`], step) : undefined;
    if (source) files.set(source.file, source);
  }
  const modules = [...files.values()].map((source) => readCode(source, "F90"));
  const uncalled = new Map(modules.flatMap(({ subroutines }) => [...subroutines]));
  const known = new Set(uncalled.keys());

  const assignments: Assignment[] = [];
  const passOver = (step: Step, why: string): void =>
    warn(step, `${show(step.text.replace(/\s+/g, " "))} was passed over: ${why}`);
  const take = (steps: readonly Step[], atStart: boolean): void => {
    const waiting = [...steps].reverse();
    for (let step; (step = waiting.pop());) {
      if (step.kind === "use" || (step.kind === "assignment" && SOLVER_SETTING.test(step.name)))
        continue;
      if (step.kind === "call" && known.has(step.name.toLowerCase()) && !step.guarded) {
        for (const inner of [...(uncalled.get(step.name.toLowerCase()) ?? [])].reverse())
          waiting.push(inner);
        uncalled.delete(step.name.toLowerCase());
        continue;
      }
      const target = step.kind === "assignment" && referenceTo(step.name, step.index);
      if (
        step.kind !== "assignment" ||
        !target ||
        /^rconst$/i.test(step.name) ||
        (target.kind === "variable" && WHOLE_ARRAY.test(target.name))
      ) {
        passOver(step, "code is not executed, and only plain assignments are read.");
      } else if (target.kind === "species" && (!atStart || step.guarded))
        passOver(step, "a concentration can be set only at the start, and unconditionally.");
      else if (atStart && /^sun$/i.test(step.name))
        passOver(step, "SUN follows the time of day, unless it is set with the rates.");
      else assignments.push({ ...target, value: step.value, atStart, guarded: step.guarded });
    }
  };
  for (const { steps } of modules) take(steps, true);
  take(atStart, true);
  take(withRates, false);
  // The program that KPP's code is built into would call these.
  for (const steps of uncalled.values()) take(steps, false);
  return assignments;
}
