// Interval arithmetic, with which the jumps of a model in time are found.
import { OPERATIONS, type Operation } from "./operations.js";

/**
 * The least and greatest value of an expression while time runs through a range. No outward
 * rounding is needed: the ranges describe the f64 evaluation itself, and rounding is monotonic. NaN
 * at both ends is a value that is NaN throughout.
 */
export type Range = readonly [number, number];

const EVERYTHING: Range = [-Infinity, Infinity];
const UNDECIDED: Range = [0, 1];

export function isPoint([low, high]: Range): boolean {
  return low === high || Number.isNaN(low);
}

function hull(...values: number[]): Range {
  if (values.every(Number.isNaN)) return [NaN, NaN];
  return values.some(Number.isNaN) ? EVERYTHING : [Math.min(...values), Math.max(...values)];
}

/** For an operation that is monotonic in each argument, the extremes lie at the corners. */
function corners(operation: (a: number, b: number) => number, a: Range, b: Range): Range {
  return hull(
    operation(a[0], b[0]),
    operation(a[0], b[1]),
    operation(a[1], b[0]),
    operation(a[1], b[1]),
  );
}

/** Whether the range holds `phase` plus some multiple of `period`. */
function meets([low, high]: Range, phase: number, period: number): boolean {
  return Math.ceil((low - phase) / period) <= Math.floor((high - phase) / period);
}

/** The range of a sine or cosine, which is 1 at `crest`. */
function wave(operation: (a: number) => number, a: Range, crest: number): Range {
  const [low, high] = hull(operation(a[0]), operation(a[1]));
  return [
    meets(a, crest + Math.PI, 2 * Math.PI) ? -1 : low,
    meets(a, crest, 2 * Math.PI) ? 1 : high,
  ];
}

/** The range of an operation, given those of its arguments. */
export function rangeOf(op: Operation, [a, b = a, c = a]: readonly Range[]): Range {
  const operation = OPERATIONS[op] as (a: number, b: number, c?: number) => number;
  if (isPoint(a) && isPoint(b) && isPoint(c)) return hull(operation(a[0], b[0], c[0]));
  const holdsZero = (range: Range): boolean => range[0] <= 0 && range[1] >= 0;
  switch (op) {
    case "div":
      return holdsZero(b) ? EVERYTHING : corners(operation, a, b);
    case "pow":
      return a[0] >= 0 || (isPoint(b) && a[1] < 0) ? corners(operation, a, b) : EVERYTHING;
    case "abs":
      return holdsZero(a) ? [0, Math.max(-a[0], a[1])] : corners(operation, a, a);
    case "sin":
      return wave(Math.sin, a, Math.PI / 2);
    case "cos":
      return wave(Math.cos, a, 0);
    case "tan":
      return meets(a, Math.PI / 2, Math.PI) ? EVERYTHING : corners(operation, a, a);
    case "equal":
      return a[0] <= b[1] && b[0] <= a[1] ? UNDECIDED : [0, 0];
    case "select":
      if (!holdsZero(a)) return b;
      return isPoint(a) ? c : hull(...b, ...c);
    default:
      return corners(operation, a, b);
  }
}
