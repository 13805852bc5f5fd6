/** A number, or an expression as text. */
export type Expression = number | string;

/** Adds `change[state] * rate` to the derivative of each state that it names. */
export interface Reaction<S extends string = string> {
  /**
   * What its multiplier is called after. Default: R1, R2, … by position. Reactions may share a
   * name.
   */
  readonly name?: string;
  /** How it is shown, such as `OH + NO2 → HNO3`. It has no effect. */
  readonly equation?: string;
  readonly rate: Expression;
  readonly change: Readonly<Partial<Record<S, number>>>;
  /** A further factor on a state's change, such as one over the volume that it is in. */
  readonly scale?: Readonly<Partial<Record<S, Expression>>>;
}

/** What makes a name a species in a compartment. */
export interface SpeciesSpec {
  /** The name of its compartment's size. */
  readonly compartment: string;
  /** Whether its value is an amount. By default it is a concentration. */
  readonly isAmount?: boolean;
  /** For one that is a definition: the parameter that a value given for it goes to. */
  readonly initial?: string;
}

/** A measured series, which expressions call as a function of one argument. */
export interface TableSpec {
  /** Strictly ascending. */
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** `previous` holds each value to the next point, and `monotone` is cubic. Default `linear`. */
  readonly interpolation?: "linear" | "previous" | "monotone";
  /** What it gives before its first point and after its last. Default `error`. */
  readonly outside?: "error" | "hold" | "repeat";
}

/** Something that happens to a member. It has `when`, or else `at` or `every`. */
export interface EventSpec<Name extends string = string> {
  /** For the outputs `count(NAME)` and `time(NAME)`, and for messages. */
  readonly name?: string;
  /** It fires as this condition turns from false to true. */
  readonly when?: string;
  /** It fires at this time, or at each of these. They may depend on parameters. Default 0. */
  readonly at?: Expression | readonly Expression[];
  /** And then again at this interval, up to `until` and including that. */
  readonly every?: Expression;
  readonly until?: Expression;
  /** Whether a condition that holds at the start of the run triggers it. Default false. */
  readonly atStart?: boolean;
  /** The time from its trigger to its firing, computed at the trigger. Default 0. */
  readonly delay?: Expression;
  /** Whether it still fires if its condition has turned false again by then. Default true. */
  readonly persistent?: boolean;
  /** Of the events that are due, the highest fires first, and those that have none last. */
  readonly priority?: Expression;
  /**
   * New values of states or parameters. All are computed before any is assigned. In them,
   * `atTrigger(x)` is the value that x had when the event was triggered.
   */
  readonly set?: Readonly<Partial<Record<Name, Expression>>>;
  /** Whether the member then holds its state to the end. */
  readonly stop?: boolean;
}

/**
 * Fills `out` from the time, the states and the parameters, both in the order of their declaration.
 */
export type ModelFunction = (
  t: number,
  y: Float64Array,
  p: Float64Array,
  out: Float64Array,
) => void;

/** An absolute tolerance: one for all states, or one for each, in order or by name. */
export type AbsoluteTolerance<S extends string = string> =
  number | ArrayLike<number> | Readonly<Record<S, number>>;

/** A model as users write it, in code or as JSON. `P` names its parameters and `S` its states. */
export interface ModelSpec<P extends string = string, S extends string = string> {
  readonly name?: string;
  readonly about?: string;
  readonly source?: string;
  /** Reasons to doubt the model, which every result repeats. A file's reader leaves them. */
  readonly warnings?: readonly string[];
  /** Parameters and definitions that no pattern matches, and whose multipliers are not listed. */
  readonly internal?: readonly string[];
  /** Default values. */
  readonly parameters?: Readonly<Record<P, number>>;
  /**
   * Parameters that each member computes at its start, as it does initial values, unless the run
   * gives them.
   */
  readonly follows?: Readonly<Partial<Record<NoInfer<P>, Expression>>>;
  /** Initial values. In an expression, t is the start, and a state is its initial value. */
  readonly states: Readonly<Record<S, Expression>>;
  /** Named expressions, for use in others. */
  readonly definitions?: Readonly<Record<string, Expression>>;
  /** By their signatures, such as `{ "hill(x, K, n)": "x^n/(K^n + x^n)" }`. */
  readonly functions?: Readonly<Record<string, Expression>>;
  readonly tables?: Readonly<Record<string, TableSpec>>;
  /** For the outputs `amount(NAME)` and `concentration(NAME)`. */
  readonly species?: Readonly<Record<string, SpeciesSpec>>;
  /** The names whose values a run reports if it is given no `outputs`. Default: the states. */
  readonly outputs?: readonly string[];
  /** By name, for reports. They have no effect on the numbers. `t` may have a unit too. */
  readonly units?: Readonly<Record<string, string>>;
  readonly descriptions?: Readonly<Record<string, string>>;
  /** Those that fall at one time, and have the same priority, fire in this order. */
  readonly events?: readonly EventSpec<NoInfer<P> | NoInfer<S>>[];
  /**
   * Definitions that the Jacobian treats as constants, to keep it sparse. The equations themselves
   * use their true values.
   */
  readonly fixedInJacobian?: readonly string[];
  /**
   * An expression for each state, or one function that fills all derivatives (which runs on the CPU
   * only).
   */
  readonly derivatives?: Readonly<Partial<Record<NoInfer<S>, Expression>>> | ModelFunction;
  /**
   * With a function as `derivatives`: fills `out[i * m + j]` with ∂f_i/∂y_j. Differences stand in
   * when it is missing.
   */
  readonly jacobian?: ModelFunction;
  readonly reactions?: readonly Reaction<NoInfer<S>>[];
  /** The default start and end of a run. */
  readonly span?: readonly number[];
  /** Times at which the equations jump. */
  readonly breakpoints?: readonly number[];
  /**
   * The states that cannot be negative: all, none, or those listed. By default they are found from
   * the equations.
   */
  readonly nonNegative?: boolean | readonly NoInfer<S>[];
  /** The default absolute tolerance. */
  readonly atol?: AbsoluteTolerance<NoInfer<S>>;
}

/**
 * A checked model, made by `defineModel`. It keeps what is compiled for it, so define it once and
 * solve it often.
 */
export interface Model<P extends string = string, S extends string = string> {
  readonly name: string;
  readonly parameters: readonly P[];
  readonly states: readonly S[];
  /** A copy of what the model was defined from. */
  readonly spec: ModelSpec<P, S>;
}
