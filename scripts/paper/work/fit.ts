// Costs at equal digits, from fitted work-precision curves.
import { Matrix, solve } from "ml-matrix";

export interface Sample {
  /** −log₁₀ rtol. */
  readonly asked: number;
  readonly digits: number;
  readonly cost: number;
}

export interface CostRatio {
  /** The digits that both sides cover. */
  readonly from: number;
  readonly to: number;
  /** The geometric mean over that range, and the largest value with its digits. */
  readonly mean: number;
  readonly worst: number;
  readonly worstAt: number;
}

const DEGREE = 2;
/** Points along a fitted curve, and along the range of a ratio. */
const POINTS = 1000;

const spaced = (from: number, to: number): number[] =>
  Array.from({ length: POINTS + 1 }, (_, i) => Math.min(to, from + ((to - from) * i) / POINTS));

function leastSquares(xs: number[], ys: number[]): (x: number) => number {
  const powers = (x: number): number[] => Array.from({ length: DEGREE + 1 }, (_, n) => x ** n);
  const coefficients = solve(new Matrix(xs.map(powers)), Matrix.columnVector(ys)).to1DArray();
  return (x) => powers(x).reduce((sum, power, n) => sum + coefficients[n] * power, 0);
}

/**
 * Digits and cost are each fitted against the tolerance. Fitting cost against digits would let
 * their scatter flatten the curve.
 */
function fitted(samples: readonly Sample[]): Sample[] {
  if (samples.length <= DEGREE) return [];
  const xs = samples.map(({ asked }) => asked);
  const digits = leastSquares(
    xs,
    samples.map((sample) => sample.digits),
  );
  const logCost = leastSquares(
    xs,
    samples.map(({ cost }) => Math.log(cost)),
  );
  return spaced(Math.min(...xs), Math.max(...xs)).map((asked) => ({
    asked,
    digits: digits(asked),
    cost: Math.exp(logCost(asked)),
  }));
}

/** The cost of the cheapest point that has at least so many digits. */
function leastCost(points: readonly Sample[], digits: number): number {
  const costs = points.filter((point) => point.digits >= digits).map(({ cost }) => cost);
  return Math.min(...costs);
}

function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** The cost of one curve over that of the cheapest rival, at equal digits. */
export function costRatio(
  own: readonly Sample[],
  rivals: readonly (readonly Sample[])[],
): CostRatio {
  const ownPoints = fitted(own);
  const rivalPoints = rivals.flatMap(fitted);
  const ownDigits = ownPoints.map(({ digits }) => digits);
  const rivalDigits = rivalPoints.map(({ digits }) => digits);
  const from = Math.max(Math.min(...ownDigits), Math.min(...rivalDigits));
  const to = Math.min(Math.max(...ownDigits), Math.max(...rivalDigits));
  if (!(from < to)) throw new RangeError("The curves have no digits in common.");

  const range = spaced(from, to);
  const ratios = range.map(
    (digits) => leastCost(ownPoints, digits) / leastCost(rivalPoints, digits),
  );
  const worst = Math.max(...ratios);
  return { from, to, mean: geometricMean(ratios), worst, worstAt: range[ratios.indexOf(worst)] };
}
