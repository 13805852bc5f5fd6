import type { Adapter, Audit, Precision, Result, SolveOptions, Status } from "../api/types.js";
import type { ModelSpec } from "../model/spec.js";
import type { Sampler } from "./samplers.js";

/**
 * The options of `solve` that belong to a run of a study, and not to the study: none is data, or
 * changes a result.
 */
export type Controls = Pick<SolveOptions, "device" | "workers" | "onProgress" | "signal">;

/**
 * What to solve and what to learn from it, as plain data. With the model, it determines every
 * member.
 */
export interface Study extends Omit<
  SolveOptions,
  keyof Controls | "firstMember" | "ensembleSize" | "keep" | "cancelPrevious" | "firings"
> {
  /**
   * From an input to a distribution or a grid: `{ nox: "loguniform(0.1,10)" }`. A key may be a
   * pattern with `*`, and `rate(*)` is every reaction's multiplier. In place of `members`.
   */
  readonly vary?: Readonly<Record<string, string>>;
  /**
   * From two inputs to the correlation of their normal scores: `{ "a,b": 0.8 }`. Other pairs have
   * none.
   */
  readonly correlate?: Readonly<Record<string, number>>;
  /** Points drawn from the distributions. Default 1024; for Morris's method, 32. */
  readonly samples?: number;
  /** Default `sobol`. */
  readonly sampler?: Sampler;
  /** A whole number below 2^32. Default 0. */
  readonly seed?: number;
  /** Lays the members out for this method, and estimates its indices. */
  readonly sensitivity?: "sobol" | "morris";
  /** From an input to the name of its group. The inputs of a group share one set of indices. */
  readonly groups?: Readonly<Record<string, string>>;
  /** Whether to summarise each output at each saved time. Default true. */
  readonly summaries?: boolean;
  /**
   * Whether each chunk brings its members' own values. Default: only where the study needs them.
   */
  readonly rows?: boolean;
  /** Members in a chunk. The default depends on the size of the model and of a member's results. */
  readonly chunkSize?: number;
}

/** Counts of values in the bins of a logarithmic scale. `quantile` and `histogram` read it. */
export interface Bins {
  /** Each octave is cut into 2^bits equal bins. */
  readonly bits: number;
  /** Magnitudes below 2^floor share the bin of zero. */
  readonly floor: number;
  /** The number of the bin that `counts` starts with. */
  readonly first: number;
  readonly counts: Uint32Array;
}

/**
 * One output at one time, over the members that are ok. With no value at all, its numbers are NaN.
 */
export interface Summary {
  readonly count: number;
  /**
   * Members that are left out: those that failed, and those for which this output is not finite.
   */
  readonly missing: number;
  readonly mean: number;
  /** With the divisor count − 1; zero for one value. */
  readonly variance: number;
  readonly min: number;
  readonly max: number;
  /** The sorted values while they are few, and then their bins. */
  readonly sketch: Float64Array | Bins;
}

/** How the solver fared. */
export interface Health {
  readonly members: number;
  readonly failed: number;
  readonly statuses: Readonly<Partial<Record<Status, number>>>;
  readonly precisions: Readonly<Record<Precision, number>>;
  /** Where members started. There are several only if the GPU came or went between chunks. */
  readonly backends: readonly { readonly backend: "gpu" | "cpu"; readonly adapter?: Adapter }[];
  readonly audit: Audit | undefined;
  readonly notes: readonly string[];
  /** The messages of the first members that failed. */
  readonly failures: readonly string[];
  /** An even sample of the members that failed, and one of those that did not. */
  readonly sample: { readonly failed: readonly number[]; readonly ok: readonly number[] };
  /** The solver's times, and the study's own. */
  readonly seconds: Result["seconds"] & { readonly sample: number; readonly summarise: number };
}

/** The members of a chunk, one by one. */
export interface Rows {
  /** By the name of the parameter or state. */
  readonly inputs: Readonly<Record<string, Float64Array>>;
  readonly statuses: readonly Status[];
  readonly precisions: readonly Precision[];
  /**
   * `values[(member * times + time) * outputs + output]`, with members counted from the chunk's
   * first. NaN where not reached.
   */
  readonly values: Float64Array;
}

/** Some members, and their first outputs at the last time: `values[member * outputs + output]`. */
export interface Excerpt {
  readonly members: Uint32Array;
  readonly values: Float64Array;
}

/** A run of consecutive members, solved. It survives `structuredClone`. */
export interface Chunk {
  readonly first: number;
  readonly count: number;
  readonly health: Health;
  readonly rows?: Rows;
  /** `summaries[time * outputs + output]`. */
  readonly summaries?: readonly Summary[];
  /** With summaries that the host made: its members that are among the study's first samples. */
  readonly excerpt?: Excerpt;
  /** In place of that, in a study of one member: its `values[time * outputs + output]`. */
  readonly course?: Float64Array;
}

interface IndexRow {
  readonly output: string;
  readonly t: number;
  /** An input, or a group of them. */
  readonly parameter: string;
  /** The samples behind the estimate: those whose members all gave a value. */
  readonly samples: number;
}

/**
 * Each `_conf` is half the width of a 95% bootstrap interval. All are NaN for an output that does
 * not vary.
 */
export interface SobolIndex extends IndexRow {
  readonly S1: number;
  readonly S1_conf: number;
  readonly ST: number;
  readonly ST_conf: number;
}

/**
 * Elementary effects: the change of the output per unit of the input's probability. A group has
 * only `mu_star`.
 */
export interface MorrisIndex extends IndexRow {
  readonly mu: number;
  readonly mu_star: number;
  readonly sigma: number;
  readonly mu_star_conf: number;
}

export type Index = SobolIndex | MorrisIndex;

export type Sensitivity = (
  | { readonly method: "sobol"; readonly indices: readonly SobolIndex[] }
  | { readonly method: "morris"; readonly indices: readonly MorrisIndex[] }
) & {
  /** Reasons to doubt the indices, in sentences for the user. */
  readonly warnings: readonly string[];
};

/** The outputs over a grid of one or two inputs, at the last saved time. */
export interface Surface {
  readonly t: number;
  /** A long axis is thinned to every second point, or every third, and so on. */
  readonly axes: readonly {
    readonly name: string;
    readonly log: boolean;
    readonly values: readonly number[];
  }[];
  /** By output, with the last axis running fastest. NaN where the member failed. */
  readonly values: Readonly<Record<string, Float64Array>>;
}

/** What the first so many samples give. `low` and `high` are the mean's 95% interval. */
export interface Estimate {
  readonly count: number;
  readonly mean: number;
  readonly low: number;
  readonly high: number;
  readonly q05: number;
  readonly q95: number;
}

type Columns = Readonly<Record<string, Float64Array>>;

export interface StudyResult {
  readonly model: { readonly name: string } & Pick<
    ModelSpec,
    "about" | "warnings" | "units" | "descriptions"
  >;
  /** The study, with its defaults filled in. */
  readonly study: Study;
  /** The saved times. Where members end at different times, NaN stands for the end. */
  readonly times: readonly number[];
  /** The place in `times` of the one that members reach last. */
  readonly lastTime: number;
  readonly outputs: readonly string[];
  /**
   * The inputs that differ between members, with their values for the members of `health.sample`.
   */
  readonly inputs: readonly {
    readonly name: string;
    readonly log: boolean;
    readonly failed: readonly number[];
    readonly ok: readonly number[];
  }[];
  readonly health: Health;
  /** By output, and then by time. Empty if the study asks for none. */
  readonly summaries: Readonly<Record<string, readonly Summary[]>>;
  readonly sensitivity?: Sensitivity;
  readonly surface?: Surface;
  /** Reasons to doubt that the study is what was meant, in sentences for the user. */
  readonly warnings?: readonly string[];
  /** The first samples that are ok, with the first outputs at the last time. */
  readonly firstSamples?: { readonly inputs: Columns; readonly outputs: Columns };
  /** For those outputs, if all inputs are sampled: the estimates from ever more samples. */
  readonly settling?: Readonly<Record<string, readonly Estimate[]>>;
  /** In a study of one member: each output over time, and NaN where it did not get to. */
  readonly courses?: { readonly times: readonly number[]; readonly values: Columns };
}
