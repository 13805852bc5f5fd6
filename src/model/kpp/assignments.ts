// The plain assignments of a mechanism's code, in the order in which KPP's program would reach
// them.
import { show } from "../errors.js";
import { readCode, type Action, type Code } from "./code.js";
import type { Excerpt, Warn } from "./excerpt.js";
import { referenceTo, type ValueReference } from "./expression.js";
import type { FileFinder } from "./files.js";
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
  readonly conditional: boolean;
}

/** In the order of preference, each with what #LANGUAGE calls it. */
const LANGUAGES: readonly { readonly language: Language; readonly name: string }[] = [
  { language: "F90", name: "FORTRAN90" },
  { language: "F77", name: "FORTRAN77" },
  { language: "C", name: "C" },
  { language: "MATLAB", name: "MATLAB" },
];

// The kinds of #INLINE block, by when KPP's program runs them.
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
  const all = LANGUAGES.flatMap(({ language }) =>
    inline
      .filter(({ type }) => type === `${language}_${kind}`)
      .map((block) => ({ ...block, language })),
  );
  const language = LANGUAGES.find(({ name }) => name === asked)?.language ?? all[0]?.language;
  const chosen = all.filter((block) => block.language === language);
  if (chosen.length === 0 && all.length > 0)
    warn(all[0], `#INLINE ${all[0].type} was passed over, because #LANGUAGE is ${asked}.`);
  return chosen;
}

function warnOfUnreadBlocks(mechanism: Mechanism, warn: Warn): void {
  const known = LANGUAGES.flatMap(({ language }) =>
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

/** The Fortran files that the model lists, and those that `actions` USE. */
function modulesOf(mechanism: Mechanism, actions: readonly Action[], finder: FileFinder): Code[] {
  const files = new Map(mechanism.fortranFiles.map((source) => [source.file, source]));
  for (const action of actions) {
    if (action.kind !== "use") continue;
    const source = finder.find([`${action.name}.f90`, `${action.name}.F90`], action);
    if (source) files.set(source.file, source);
  }
  return [...files.values()].map((source) => readCode(source, "F90"));
}

/** What an action assigns, if that is a single variable or species. */
function targetOf(name: string, index: string | undefined): ValueReference | undefined {
  const target = referenceTo(name, index);
  const isWholeArray = target?.kind === "variable" && WHOLE_ARRAY.test(target.name);
  return isWholeArray || /^rconst$/i.test(name) ? undefined : target;
}

/** Follows code in the order in which it would run, and collects what it assigns. */
class AssignmentCollector {
  readonly assignments: Assignment[] = [];
  /** The subroutines that no CALL has reached yet. Each is followed only once. */
  readonly uncalled: Map<string, readonly Action[]>;
  private readonly subroutines: ReadonlySet<string>;

  constructor(
    modules: readonly Code[],
    private readonly warn: Warn,
  ) {
    this.uncalled = new Map(modules.flatMap(({ subroutines }) => [...subroutines]));
    this.subroutines = new Set(this.uncalled.keys());
  }

  follow(actions: readonly Action[], atStart: boolean): void {
    const waiting = [...actions].reverse();
    while (waiting.length > 0) {
      const action = waiting.pop() as Action;
      const called = action.kind === "call" ? action.name.toLowerCase() : "";
      if (this.subroutines.has(called) && !action.conditional) {
        const body = this.uncalled.get(called) ?? [];
        for (const inner of [...body].reverse()) waiting.push(inner);
        this.uncalled.delete(called);
      } else {
        this.#take(action, atStart);
      }
    }
  }

  #take(action: Action, atStart: boolean): void {
    if (action.kind === "use") return;
    if (action.kind === "assignment" && SOLVER_SETTING.test(action.name)) return;
    const { conditional } = action;
    const target = action.kind === "assignment" && targetOf(action.name, action.index);
    if (!target) {
      this.#passOver(action, "code is not executed, and only plain assignments are read.");
    } else if (target.kind === "species" && (!atStart || conditional)) {
      this.#passOver(action, "a concentration can be set only at the start, and unconditionally.");
    } else if (atStart && /^sun$/i.test(action.name)) {
      this.#passOver(action, "SUN follows the time of day, unless it is set with the rates.");
    } else {
      this.assignments.push({ ...target, value: action.value, atStart, conditional });
    }
  }

  #passOver(action: Action, why: string): void {
    this.warn(action, `${show(action.text.replace(/\s+/g, " "))} was passed over: ${why}`);
  }
}

export function assignmentsOf(mechanism: Mechanism, finder: FileFinder, warn: Warn): Assignment[] {
  warnOfUnreadBlocks(mechanism, warn);
  const actionsOf = (kinds: readonly string[]): Action[] =>
    kinds
      .flatMap((kind) => blocksOf(mechanism, kind, warn))
      .flatMap((block) => readCode(block, block.language).actions);
  const atStart = actionsOf(AT_START);
  const withRates = actionsOf(WITH_RATES);
  const modules = modulesOf(mechanism, [...atStart, ...withRates], finder);

  const collector = new AssignmentCollector(modules, warn);
  for (const { actions } of modules) collector.follow(actions, true);
  collector.follow(atStart, true);
  collector.follow(withRates, false);
  // The program that KPP's code is built into would call these.
  for (const actions of collector.uncalled.values()) collector.follow(actions, false);
  return collector.assignments;
}
