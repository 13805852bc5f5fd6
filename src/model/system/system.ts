import { couplingsOf } from "../expressions/couplings.js";
import { canExceedWorkLimit, choosePivots } from "./pivot-order.js";
import { jacobianOf, type JacobianEntry } from "../expressions/derivative.js";
import { planElimination, type Elimination } from "./elimination.js";
import { buildEquations, type Equations } from "./equations.js";
import {
  assignmentsOf,
  eventProgramsOf,
  targetOf,
  withParametersSwitchedOn,
  type EventPrograms,
  type Target,
} from "./event-programs.js";
import { InputError } from "../errors.js";
import { Level, schedule, type Node } from "../expressions/graph.js";
import { LIMITS } from "../limits.js";
import { evaluatorOf, programFor, type Program } from "../expressions/program.js";
import { splitEquations, type SplitEquations } from "./split-equations.js";
import { roundingOf } from "../expressions/rounding.js";
import { bordersOf, type Borders } from "../safeguards/borders.js";
import { GuardedEquations } from "../safeguards/guarded-equations.js";
import { magnitudesOf } from "../safeguards/magnitudes.js";
import {
  NonNegativeStates,
  signProgramsOf,
  type SignPrograms,
} from "../safeguards/non-negative.js";
import { regrowingStates } from "../safeguards/regrowth.js";
import { strictlyWithinTables } from "../safeguards/tables.js";
import type { Model, ModelSpec } from "../spec.js";
import { modelFunctionsOf, type ModelFunctions } from "./functions.js";
import { switchesOf } from "./switches.js";
import { validateSpec } from "./validate.js";

/** A value that a member computes at its start, from the time and the values before it. */
export interface Follower extends Target {
  readonly program: Program;
}

/** Everything that is derived from a model for the back ends, each part when it is first needed. */
export class System {
  readonly size: number;
  readonly parameterCount: number;
  readonly equations: Equations;
  /** The user's own functions, for a model that is not made of expressions. */
  readonly functions: ModelFunctions | undefined;
  private readonly derived = new Map<string, unknown>();

  constructor(readonly spec: ModelSpec) {
    this.size = Object.keys(spec.states).length;
    this.parameterCount = Object.keys(spec.parameters ?? {}).length;
    this.equations = buildEquations(spec);
    this.functions = modelFunctionsOf(spec);
  }

  /** Keeps what `make` derives for as long as the model lives. */
  once<T>(key: string, make: () => T): T {
    if (!this.derived.has(key)) this.derived.set(key, make());
    return this.derived.get(key) as T;
  }

  /** 1 for each state that the model says cannot be negative; none if it leaves that open. */
  get declaredNonNegative(): Uint8Array | undefined {
    const { nonNegative, states } = this.spec;
    if (nonNegative === undefined) return undefined;
    if (typeof nonNegative === "boolean")
      return new Uint8Array(this.size).fill(Number(nonNegative));
    const listed = new Set(nonNegative);
    return Uint8Array.from(Object.keys(states), (name) => Number(listed.has(name)));
  }

  get guarded(): GuardedEquations {
    return this.once("guarded", () => {
      const { graph, rhs, events } = this.equations;
      const declared = this.functions ? undefined : this.declaredNonNegative;
      const held = [...(declared?.keys() ?? [])].filter((state) => declared?.[state]);
      return new GuardedEquations(graph, rhs, this.parameterCount, new Set(held), events);
    });
  }

  get borders(): Borders {
    return this.once("borders", () => bordersOf(this.equations.graph, this.guarded));
  }

  get events(): EventPrograms | undefined {
    const { graph, events } = this.equations;
    if (events.length === 0) return undefined;
    return this.once("events", () => eventProgramsOf(graph, this.guarded, this.size));
  }

  /** What shows which states cannot be negative; none for a model that is a function. */
  get signs(): SignPrograms | undefined {
    if (this.functions) return undefined;
    const { equations, guarded } = this;
    return this.once("signs", () =>
      signProgramsOf(equations.graph, guarded.unlocked(), assignmentsOf(guarded)),
    );
  }

  /** The rough size of each derivative; none for a model that is a function. */
  get magnitudes(): Program | undefined {
    if (this.functions) return undefined;
    const { graph } = this.equations;
    return this.once("magnitudes", () =>
      programFor(magnitudesOf(graph, withParametersSwitchedOn(graph, this.guarded))),
    );
  }

  /** 1 for each state that can grow back. */
  get regrowing(): Uint8Array {
    return this.once("regrowing", () => {
      const { signs, spec, jacobian } = this;
      if (!signs) return new Uint8Array(this.size);
      const { rhs } = this.guarded;
      const { span = [] } = spec;
      const parameters = Object.values(spec.parameters ?? {});
      const modes = [...this.guarded.modes];
      for (const [own, mode] of this.events?.modesOfParameters ?? [])
        modes[mode - parameters.length] = parameters[own] || 1;
      const y = new Float64Array(this.size);
      evaluatorOf(this.initial)(0, [], parameters, y);
      const startsNegative = Uint8Array.from(y, (value) => Number(value < 0));
      const declared = this.declaredNonNegative;
      const nonNegative = NonNegativeStates.of(signs)
        .find(span[0] ?? 0, span[1] ?? Infinity, [...parameters, ...modes], startsNegative)
        .map((isShown, state) => isShown | (declared?.[state] ?? 0));
      const inRatios = this.borders.ratioStates;
      return regrowingStates({ rhs, jacobian, parameters, modes, y, nonNegative, span, inRatios });
    });
  }

  /**
   * Refuses a model that `planElimination` would refuse, but from the graph alone. Building the
   * Jacobian of such a model first can take minutes, and more memory than there is.
   */
  checkCoupling(): void {
    if (this.functions || !canExceedWorkLimit(this.size)) return;
    this.once("pivots", () => choosePivots(couplingsOf(this.guarded.rhs)));
  }

  get jacobian(): readonly JacobianEntry[] {
    return this.once("jacobian", () => {
      if (this.size > LIMITS.tightlyCoupledStates) this.checkCoupling();
      return jacobianOf(this.equations.graph, this.guarded.rhs);
    });
  }

  private get jacobianNodes(): Node[] {
    return this.jacobian.map((entry) => entry.node);
  }

  get elimination(): Elimination {
    return this.once("elimination", () => {
      this.checkCoupling();
      return planElimination(this.size, this.jacobian);
    });
  }

  get initial(): Program {
    const { graph, initial } = this.equations;
    return this.once("initial", () => programFor(strictlyWithinTables(graph, initial)));
  }

  get followers(): readonly Follower[] {
    const { graph, followers } = this.equations;
    return this.once("followers", () =>
      followers.map(({ target, value }) => ({
        ...targetOf(target),
        program: programFor(strictlyWithinTables(graph, [value])),
      })),
    );
  }

  /** Whether the derivatives may vary with time between their jumps. */
  get isForced(): boolean {
    return this.once("isForced", () => {
      if (this.functions) return true;
      const withinPiece = schedule(this.guarded.rhs, (node) => node.level <= Level.Piece);
      return withinPiece.some(({ op }) => op === "time");
    });
  }

  get switches(): Program {
    return this.once("switches", () => this.switchesWith([]));
  }

  /** Those, and the points of the tables that some other expressions call. */
  switchesWith(others: readonly Node[]): Program {
    const { graph } = this.equations;
    const { rhs, triggers } = this.guarded;
    const segments = schedule(others).flatMap(({ op, table, args }) =>
      op === "table" && table ? graph.lookUp("segment", table, args[0]) : [],
    );
    const ofTime = segments.filter(({ level }) => level === Level.Piece);
    return switchesOf(graph, [...rhs, ...triggers, ...ofTime]);
  }

  /**
   * Programs whose `linearise` gives the Jacobian's entries. For a model that is a function, the
   * constants are its parameters.
   */
  get programs(): SplitEquations {
    return this.once("programs", () => {
      // These are the CPU's programs, and it always compiles the sparse LU beside them.
      this.checkCoupling();
      const programs = splitEquations(this.guarded.rhs, this.jacobianNodes);
      if (!this.functions) return programs;
      const parameters = Array.from({ length: this.parameterCount }, (_, i) =>
        this.equations.graph.parameter(i),
      );
      const ofPiece = programFor(this.guarded.eventModes.current(parameters));
      return { ...programs, constants: { count: parameters.length, ofMember: [], ofPiece } };
    });
  }

  /**
   * Programs whose `linearise` gives the Jacobian's entries, and then the rounding error of each
   * derivative.
   */
  get programsWithRounding(): SplitEquations {
    const { graph } = this.equations;
    const { rhs } = this.guarded;
    return this.once("programsWithRounding", () =>
      splitEquations(rhs, [...this.jacobianNodes, ...roundingOf(graph, rhs)]),
    );
  }
}

const systems = new WeakMap<object, System>();

/**
 * Checks a model and parses its equations. Throws an `InputError` that names the place of any
 * fault.
 */
export function defineModel<const P extends string = never, const S extends string = string>(
  input: ModelSpec<P, S>,
): Model<P, S> {
  const spec = validateSpec(input);
  const model = Object.freeze({
    name: spec.name ?? "model",
    parameters: Object.freeze(Object.keys(spec.parameters ?? {})),
    states: Object.freeze(Object.keys(spec.states)),
    spec,
  });
  const system = new System(spec);
  // Only their programs show whether the events' conditions can be located.
  void system.events;
  systems.set(model, system);
  return model as unknown as Model<P, S>;
}

export function systemOf(model: object): System {
  const system = systems.get(model);
  if (!system)
    throw new InputError(
      "model",
      "must come from defineModel. Write solve(defineModel({ ... }), options).",
    );
  return system;
}
