// Interval arithmetic: what an expression can be while its inputs run through ranges.
//
// No outward rounding is needed: the ranges describe the f64 evaluation itself, and rounding is
// monotonic. NaN at both ends is a value that is NaN throughout.
import { packedReals } from "../packed.js";
import { OPERATIONS, type Operation } from "./operations.js";
import { readsOf, storesOf, type Program, type Transfer } from "./program.js";
import { LOOKUPS, extremesOver, type Lookup, type Table } from "./table.js";

type Binary = (a: number, b: number, c?: number) => number;

/** Whether a range holds `phase` plus some multiple of `period`. */
function meets(low: number, high: number, phase: number, period: number): boolean {
  return Math.ceil((low - phase) / period) <= Math.floor((high - phase) / period);
}

/** An infinite end stands for numbers that are merely large, so zero times it is zero. */
function productOfEnds(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : a * b;
}

/** A table of ranges. They lie in flat arrays, since some are worked out at every step. */
export class Ranges {
  readonly low: number[];
  readonly high: number[];

  /** With `isForSigns`, a divisor only comes near zero and never reaches it. */
  constructor(
    length: number,
    private readonly isForSigns = false,
  ) {
    this.low = packedReals(length).fill(0);
    this.high = packedReals(length).fill(0);
  }

  set(at: number, low: number, high: number): void {
    this.low[at] = low;
    this.high[at] = high;
  }

  copy(at: number, from: Ranges, fromAt: number): void {
    this.low[at] = from.low[fromAt];
    this.high[at] = from.high[fromAt];
  }

  isPoint(at: number): boolean {
    return this.low[at] === this.high[at] || Number.isNaN(this.low[at]);
  }

  holdsZero(at: number): boolean {
    return this.low[at] <= 0 && this.high[at] >= 0;
  }

  holdAnyZero(): boolean {
    for (let at = 0; at < this.low.length; at++) if (this.holdsZero(at)) return true;
    return false;
  }

  compute({ op, at, a, b, c, table, term }: Computation): void {
    if (table) this.#lookUp(op as Lookup, table, term, at, a);
    else this.apply(op as Operation, at, a, b, c);
  }

  #lookUp(op: Lookup, table: Table, term: number, at: number, a: number): void {
    const { low, high } = this;
    if (op === "table" && !this.isPoint(a))
      return this.set(at, ...extremesOver(table, low[a], high[a]));
    if (op === "term" && !this.isPoint(a)) return this.#setEverything(at);
    const first = LOOKUPS[op](table, term, low[a]);
    this.#setOrdered(at, first, this.isPoint(a) ? first : LOOKUPS[op](table, term, high[a]));
  }

  /** Sets the range at `at` to that of an operation on the ranges at `a`, `b` and `c`. */
  apply(op: Operation, at: number, a: number, b: number, c: number): void {
    const { low, high } = this;
    switch (op) {
      case "add":
        return this.#setOrdered(at, low[a] + low[b], high[a] + high[b]);
      case "sub":
        return this.#setOrdered(at, low[a] - high[b], high[a] - low[b]);
      case "neg":
        return this.set(at, -high[a], -low[a]);
      case "mul":
        return this.#multiply(at, a, b);
      case "div":
        return this.#divide(at, a, b);
      case "exp":
        return this.set(at, Math.exp(low[a]), Math.exp(high[a]));
      case "abs":
        return this.#magnitude(at, a);
      case "select":
        if (!this.holdsZero(a)) return this.copy(at, this, b);
        if (this.isPoint(a)) return this.copy(at, this, c);
        return this.#setHull(at, low[b], high[b], low[c], high[c]);
      default:
        return this.#applyRarer(op, at, a, b);
    }
  }

  #applyRarer(op: Operation, at: number, a: number, b: number): void {
    const { low, high } = this;
    const operation = OPERATIONS[op] as Binary;
    if (this.isPoint(a) && this.isPoint(b)) {
      const value = operation(low[a], low[b]);
      return this.set(at, value, value);
    }
    if (op === "equal") return this.set(at, 0, low[a] <= high[b] && low[b] <= high[a] ? 1 : 0);

    const crossesPole = op === "tan" && meets(low[a], high[a], Math.PI / 2, Math.PI);
    const isMonotonicPower = low[a] >= 0 || (this.isPoint(b) && high[a] < 0);
    if (crossesPole || (op === "pow" && !isMonotonicPower)) return this.#setEverything(at);

    this.#corners(operation, at, a, b);
    if (op !== "sin" && op !== "cos") return;
    const crest = op === "sin" ? Math.PI / 2 : 0;
    if (meets(low[a], high[a], crest + Math.PI, 2 * Math.PI)) low[at] = -1;
    if (meets(low[a], high[a], crest, 2 * Math.PI)) high[at] = 1;
  }

  /** For an operation that is monotonic in each argument, the extremes lie at the corners. */
  #corners(operation: Binary, at: number, a: number, b: number): void {
    const { low, high } = this;
    const first = operation(low[a], low[b]);
    const last = operation(high[a], high[b]);
    if (a === b) this.#setHull(at, first, last, first, last);
    else this.#setHull(at, first, last, operation(low[a], high[b]), operation(high[a], low[b]));
  }

  #magnitude(at: number, a: number): void {
    const { low, high } = this;
    const least = Math.max(low[a], -high[a], 0);
    this.set(at, least, Math.max(-low[a], high[a]));
  }

  #multiply(at: number, a: number, b: number): void {
    const { low, high } = this;
    if (a === b) {
      this.#magnitude(at, a);
      this.set(at, low[at] * low[at], high[at] * high[at]);
    } else if (low[a] > 0 && low[b] > 0) {
      this.set(at, low[a] * low[b], high[a] * high[b]);
    } else if (this.isPoint(a) && this.isPoint(b)) {
      this.set(at, low[a] * low[b], low[a] * low[b]);
    } else {
      this.#setHull(
        at,
        productOfEnds(low[a], low[b]),
        productOfEnds(low[a], high[b]),
        productOfEnds(high[a], low[b]),
        productOfEnds(high[a], high[b]),
      );
    }
  }

  #divide(at: number, a: number, b: number): void {
    const { low, high } = this;
    if (this.isPoint(a) && this.isPoint(b)) return this.set(at, low[a] / low[b], low[a] / low[b]);
    if (this.holdsZero(b) && !this.isForSigns) return this.#setEverything(at);
    if (low[a] === 0 && high[a] === 0) return this.set(at, 0, 0);
    if (low[b] < 0 && high[b] > 0) return this.#setEverything(at);

    // With the divisor's sign moved to the dividend, the divisor is positive, or zero at one end.
    const isNegative = low[b] < 0;
    const least = isNegative ? -high[a] : low[a];
    const greatest = isNegative ? -low[a] : high[a];
    const nearest = Math.abs(isNegative ? high[b] : low[b]);
    const farthest = Math.abs(isNegative ? low[b] : high[b]);
    this.#setOrdered(
      at,
      least / (least >= 0 ? farthest : nearest),
      greatest / (greatest > 0 ? nearest : farthest),
    );
  }

  #setEverything(at: number): void {
    this.set(at, -Infinity, Infinity);
  }

  /** One end alone is NaN where infinities meet. */
  #setOrdered(at: number, low: number, high: number): void {
    if (Number.isNaN(low) === Number.isNaN(high)) this.set(at, low, high);
    else this.#setEverything(at);
  }

  #setHull(at: number, w: number, x: number, y: number, z: number): void {
    const low = Math.min(w, x, y, z);
    if (!Number.isNaN(low)) this.set(at, low, Math.max(w, x, y, z));
    else if ([w, x, y, z].every(Number.isNaN)) this.set(at, NaN, NaN);
    else this.#setEverything(at);
  }
}

/** An instruction that computes, with all three arguments filled in. */
export interface Computation {
  readonly op: Operation | Lookup;
  readonly at: number;
  readonly a: number;
  readonly b: number;
  readonly c: number;
  /** What a lookup reads. */
  readonly table: Table | undefined;
  readonly term: number;
}

/** A worker's copy of a name is compared by its text, and one of these by its address. */
const OPERATION_NAMES = new Map(
  Object.keys({ ...OPERATIONS, ...LOOKUPS }).map((op) => [op, op as Operation | Lookup]),
);

export function computationsOf(program: Program): Computation[] {
  return program.flatMap(({ op: name, args: [a, b = a, c = a], table, value }, at) => {
    const op = OPERATION_NAMES.get(name);
    return op ? [{ op, at, a, b, c, table, term: value | 0 }] : [];
  });
}

/** Runs a program that reads only parameters, states and time, on ranges. */
export class RangeEvaluator {
  /** The range of each instruction, and of each output, at the last evaluation. */
  readonly values: Ranges;
  readonly outputs: Ranges;
  private readonly computations: readonly Computation[];
  private readonly timeReads: readonly Transfer[];
  private readonly stateReads: readonly Transfer[];
  private readonly parameterReads: readonly Transfer[];
  private readonly stores: readonly Transfer[];

  constructor(program: Program, isForSigns = false) {
    this.computations = computationsOf(program);
    this.timeReads = readsOf(program, "time");
    this.stateReads = readsOf(program, "state");
    this.parameterReads = readsOf(program, "parameter");
    this.stores = storesOf(program);
    this.values = new Ranges(program.length, isForSigns);
    this.outputs = new Ranges(this.stores.length);
    for (const [at, { value }] of program.entries()) this.values.set(at, value, value);
  }

  /** Time runs between `from` and `to`, in either order. */
  evaluate(from: number, to: number, p: ArrayLike<number>, y?: Ranges): Ranges {
    const { values, outputs } = this;
    for (const { at } of this.timeReads) values.set(at, Math.min(from, to), Math.max(from, to));
    for (const { at, index } of this.parameterReads) values.set(at, p[index], p[index]);
    if (y) for (const { at, index } of this.stateReads) values.copy(at, y, index);
    for (const computation of this.computations) values.compute(computation);
    for (const { at, index } of this.stores) outputs.copy(index, values, at);
    return outputs;
  }
}
