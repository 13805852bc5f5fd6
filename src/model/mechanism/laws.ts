// The functions that a mechanism can call besides the stock ones: its model's, and else its own.
import { counted } from "../errors.js";
import { BUILT_IN } from "../expressions/functions.js";
import type { Routine } from "./code/syntax.js";
import { Draft, type Budget, type Law } from "./draft.js";
import { MechanismError, label, type Place } from "./excerpt.js";
import type { Callee, Scope } from "./expression.js";
import { functionBodyOf } from "./function-body.js";
import { claimer } from "./claimer.js";
import { END } from "./history.js";
import { LawWriter, type Surroundings } from "./law-writer.js";
import { builtInName, formulasNamed } from "./stock-laws.js";

/** The mechanism's global names. */
interface Globals {
  has(name: string): boolean;
  scopeAt(position: number, place: Place, draft: Draft): Scope;
}

/** Where a call stands, and the draft that it is part of. */
export interface Site {
  readonly position: number;
  readonly place: Place;
  readonly draft: Draft;
}

function takesNames({ parameters, body }: Routine): boolean[] {
  const aggregates = body.flatMap((statement) =>
    statement.kind === "declaration" && statement.type === "aggregate"
      ? statement.name.toLowerCase()
      : [],
  );
  return parameters.map((name) => aggregates.includes(name.toLowerCase()));
}

export class Laws {
  /** By name in small letters. */
  private readonly own = new Map<string, Routine>();
  private readonly supplied: ReadonlyMap<string, string>;
  /** By where they are called from, and by their text. */
  private readonly bySite = new Map<string, Law | MechanismError>();
  private readonly byText = new Map<string, Law>();
  private readonly claim: (wanted: string) => string;

  /** `supplied` are the names of the model's functions and tables. Later routines hide earlier. */
  constructor(
    routines: readonly Routine[],
    supplied: readonly string[],
    private readonly globals: Globals,
    private readonly budget: Budget,
  ) {
    for (const routine of routines)
      if (routine.result !== undefined) this.own.set(routine.name.toLowerCase(), routine);
    this.supplied = new Map([
      ...supplied.map((name) => [name.toLowerCase(), name] as const),
      ...supplied.map((name) => [name, name] as const),
    ]);
    this.claim = claimer([...BUILT_IN.keys(), ...supplied]);
  }

  callee(name: string, site: Site): Callee | undefined {
    const routine = this.own.get(name.toLowerCase());
    const supplied = this.supplied.get(name) ?? this.supplied.get(name.toLowerCase());
    if (supplied === undefined && (!routine || this.#givesWay(routine, site))) return undefined;
    const takesName = routine ? takesNames(routine) : [];
    return {
      takesName,
      call: (args, depth) => {
        // A model's function takes only numbers. The fields that it reads have names of their own.
        const numbers = args.map((arg, i) => (takesName[i] ? "0" : arg));
        const callee = supplied ?? this.#use(routine as Routine, args, depth, site);
        return `${callee}(${numbers.join(", ")})`;
      },
    };
  }

  /** Adds a function that the model itself calls to `draft`, if it is the mechanism's. */
  useFromModel(name: string, draft: Draft): void {
    const routine = this.own.get(name.toLowerCase());
    if (routine?.name !== name || this.supplied.has(name) || BUILT_IN.has(name)) return;
    this.#use(routine, routine.parameters, 0, { position: END, place: routine, draft });
  }

  /** Whether a stock law stands in for one of the same name that cannot be translated. */
  #givesWay(routine: Routine, { draft }: Site): boolean {
    const { name, parameters } = routine;
    const fits = formulasNamed(name)?.some((law) => law.parameters.length === parameters.length);
    if (!fits && !builtInName(name)) return false;
    const law = this.#lawOf(routine, END, [], 0);
    if (!(law instanceof MechanismError)) return false;
    const reason = `this ${name} was passed over, and the stock law of that name is used: ${law.reason}`;
    draft.warnings.push({ place: routine, reason });
    return true;
  }

  /** Gives the model's name for the function. */
  #use(routine: Routine, args: readonly string[], depth: number, site: Site): string {
    const { name, parameters } = routine;
    const { position, place, draft } = site;
    if (args.length !== parameters.length)
      throw new MechanismError(
        place,
        `${name} takes ${counted(parameters.length, "argument")} (${label(routine)}), ` +
          `but has ${args.length}.`,
      );
    const takesName = takesNames(routine);
    const aggregates = takesName.includes(true)
      ? args.map((arg, i) => (takesName[i] ? arg : undefined))
      : [];
    // The function as the rates see it is written first, and so keeps its name.
    if (position !== END) this.#lawOf(routine, END, aggregates, depth);
    const law = this.#lawOf(routine, position, aggregates, depth);
    if (law instanceof MechanismError) return draft.lacks({ name, place, parameters, fault: law });
    draft.uses.add(law);
    return law.modelName;
  }

  #lawOf(
    routine: Routine,
    position: number,
    aggregates: Surroundings["aggregates"],
    depth: number,
  ): Law | MechanismError {
    const site = `${routine.name} ${position} ${aggregates}`;
    const known = this.bySite.get(site);
    if (known) return known;
    this.bySite.set(site, new MechanismError(routine, "it calls itself."));
    const draft = new Draft();
    const globalsAt = (place: Place): Scope => this.globals.scopeAt(position, place, draft);
    const law = this.#write(routine, { globalsAt, aggregates, budget: this.budget, depth }, draft);
    this.bySite.set(site, law);
    return law;
  }

  #write(routine: Routine, around: Surroundings, draft: Draft): Law | MechanismError {
    let writer: LawWriter | undefined;
    draft.attempt(() => {
      const body = functionBodyOf(routine, (name) => this.globals.has(name));
      writer = new LawWriter(routine, body, around, draft);
      return writer.write();
    });
    if (draft.fault || !writer) return draft.fault as MechanismError;
    const missing = draft.missing.map(({ name }) => name);
    const key = `${routine.name} ${missing} ${draft.text}`;
    if (!this.byText.has(key)) {
      const modelName = this.claim(routine.name);
      this.byText.set(key, { modelName, formulas: writer.formulasNamed(modelName), draft });
    }
    return this.byText.get(key) as Law;
  }
}
