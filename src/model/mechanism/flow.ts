// Follows a mechanism's code in the order in which its program would, and notes what it assigns.
import { show } from "../errors.js";
import { LIMITS } from "../limits.js";
import { allOf, type Assignment, type Call, type Routine, type Statement } from "./code/syntax.js";
import { LimitError, type Excerpt, type Place } from "./excerpt.js";
import { History, keyOf } from "./history.js";
import type { Mechanism } from "./mechanism.js";
import type { Module } from "./modules.js";
import { referenceTo, type Reference } from "./reference.js";
import type { Remarks } from "./remarks.js";

/** An assignment that was not taken. It gets a warning only if something uses its variable. */
export interface PassedOver {
  readonly place: Place;
  readonly why: string;
}

/** They steer KPP's integrators, or are its clock. */
const SOLVER_SETTING = /^(?:[ar]tols?|[ir]cntrl|step(?:min|max)|dt|time)$/i;
/** Arrays, when they are assigned as a whole. */
const WHOLE_ARRAY = /^(?:c|var|fix|j)$/i;

const NOT_EXECUTED = "code is not executed, and only assignments and IF are read.";
const IN_BLOCK = "it is inside a loop, a SELECT or an #if.";

/** What an assignment sets, if that is a single variable or species. */
function targetOf({ name, index }: Assignment): Reference | undefined {
  const target = referenceTo(name, index);
  const isWholeArray = target?.kind === "variable" && WHOLE_ARRAY.test(target.name);
  return isWholeArray || /^rconst$/i.test(name) ? undefined : target;
}

export class Flow {
  readonly history = new History();
  /** The position from which #INITVALUES are read: after CFACTOR, and before all code. */
  readonly beforeCode: number;
  /** The position at which the format's own variables end. */
  readonly afterDefaults: number;
  /** By the key of the variable, or of the array. */
  readonly passedOver = new Map<string, PassedOver[]>();
  private readonly subroutines = new Map<string, Routine>();
  private readonly called = new Set<Routine>();
  private readonly open = new Set<Routine>();
  private depth = 0;
  private followed = 0;

  /** `unreadable` has the keys of variables whose IFs are to be passed over, and the reasons. */
  constructor(
    mechanism: Mechanism,
    modules: readonly Module[],
    private readonly unreadable: ReadonlyMap<string, string>,
    private readonly remarks: Remarks,
  ) {
    const { history } = this;
    for (const routine of [...modules, mechanism].flatMap(({ routines }) => routines))
      if (routine.result === undefined) this.subroutines.set(routine.name.toLowerCase(), routine);

    const { file } = mechanism.equations[0].coefficient;
    for (const [name, text] of Object.entries(mechanism.defaults))
      if (!mechanism.species.find(name))
        history.assign({ kind: "variable", name }, { value: { file, line: 1, text } });
    this.afterDefaults = history.now;
    for (const { name, value } of mechanism.initialValues)
      if (name.text.toUpperCase() === "CFACTOR")
        history.assign({ kind: "variable", name: "CFACTOR" }, { value });
    this.beforeCode = history.now;

    history.atStart = true;
    for (const { statements } of modules) this.#follow(statements);
    this.#follow(mechanism.atStart);
    history.atStart = false;
    this.#follow(mechanism.withRates);
    // The program that the mechanism is built into would call these.
    for (const routine of modules.flatMap(({ isNamed, routines }) => (isNamed ? routines : []))) {
      const standsAlone = routine.result === undefined && routine.parameters.length === 0;
      if (standsAlone && !this.called.has(routine)) this.#enter(routine);
    }
  }

  #follow(statements: readonly Statement[]): void {
    this.depth++;
    for (const statement of statements) {
      if (statement.kind === "return" && !this.history.isInBranch) break;
      this.#take(statement);
    }
    this.depth--;
  }

  #take(statement: Statement): void {
    this.#count(statement);
    if (statement.kind === "declaration") this.history.declare(statement);
    else if (statement.kind === "assignment") this.#assign(statement, undefined);
    else if (statement.kind === "call") this.#call(statement);
    else if (statement.kind === "block") this.#passOverBlock(statement.body);
    else if (statement.kind === "if")
      this.history.branch(
        statement.condition,
        () => this.#follow(statement.ifTrue),
        () => this.#follow(statement.ifFalse),
      );
    else if (statement.kind !== "use") this.#passOver(statement, NOT_EXECUTED);
  }

  #count(place: Place): void {
    this.followed++;
    if (this.depth > LIMITS.expressionDepth)
      throw new LimitError(
        place,
        `calls and conditions are nested more than ${LIMITS.expressionDepth} deep, ` +
          "which is the limit.",
      );
    if (this.followed + this.history.now > LIMITS.statements)
      throw new LimitError(
        place,
        `here the code passes ${LIMITS.statements} statements, which is the limit.`,
      );
  }

  /** `why` is the reason to pass it over, if there is one already. */
  #assign(statement: Assignment, why: string | undefined): void {
    const { history } = this;
    if (SOLVER_SETTING.test(statement.name)) return;
    const target = targetOf(statement);
    if (!target) return this.#passOver(statement, NOT_EXECUTED);
    if (target.kind === "species" && !history.atStart)
      return this.#passOver(statement, "a concentration can be set only at the start.");
    if (history.atStart && /^sun$/i.test(statement.name))
      return this.#passOver(
        statement,
        "SUN follows the time of day, unless it is set with the rates.",
      );
    const reason = why ?? (history.isInBranch ? this.unreadable.get(keyOf(target)) : undefined);
    if (reason === undefined) return history.assign(target, statement);
    if (target.kind === "species") return this.#passOver(statement, reason);
    // In a loop, an index may stand for any element.
    const isAnyElement = why !== undefined && /^\D/.test(statement.index ?? "");
    const key = keyOf(isAnyElement ? (referenceTo(statement.name) as Reference) : target);
    if (!this.passedOver.has(key)) this.passedOver.set(key, []);
    this.passedOver.get(key)?.push({ place: statement, why: reason });
  }

  /** A subroutine is followed if its arguments have the same names inside it and outside. */
  #call(statement: Call): void {
    const routine = this.subroutines.get(statement.name.toLowerCase());
    const fits = String(routine?.parameters).toLowerCase() === String(statement.args).toLowerCase();
    if (routine && fits && !this.open.has(routine)) this.#enter(routine);
    else this.#passOver(statement, NOT_EXECUTED);
  }

  #enter(routine: Routine): void {
    this.called.add(routine);
    this.open.add(routine);
    const { body } = routine;
    this.#follow(body.at(-1)?.kind === "return" ? body.slice(0, -1) : body);
    this.open.delete(routine);
  }

  #passOverBlock(body: readonly Statement[]): void {
    for (const statement of allOf(body)) {
      this.#count(statement);
      if (statement.kind === "assignment") this.#assign(statement, IN_BLOCK);
      else if (["call", "return", "other"].includes(statement.kind))
        this.#passOver(statement, NOT_EXECUTED);
    }
  }

  #passOver(statement: Excerpt, why: string): void {
    const text = show(statement.text.replace(/\s+/g, " "));
    this.remarks.warn(statement, `${text} was passed over: ${why}`);
  }
}
