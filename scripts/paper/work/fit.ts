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

/** The most that auto may cost, as a multiple of the cheapest fixed order and of BiMD. */
export const COST_LIMITS = { fixed: 1.3, bimd: 1.5 } as const;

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

/** Digits and cost are each fitted against the tolerance. Fitting cost against digits would let their scatter flatten the curve. */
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

/** The cost of one curve over that of the cheapest rival, each at its cheapest point that has at least the digits in question. */
export function costRatio(
  own: readonly Sample[],
  rivals: readonly (readonly Sample[])[],
): CostRatio {
  const sides = [fitted(own), rivals.flatMap(fitted)];
  const reached = sides.map((side) => side.map(({ digits }) => digits));
  const from = Math.max(...reached.map((digits) => Math.min(...digits)));
  const to = Math.min(...reached.map((digits) => Math.max(...digits)));
  if (!(from < to)) throw new RangeError("The curves have no digits in common.");

  const cheapest = (side: Sample[], digits: number): number =>
    side.reduce(
      (least, point) => (point.digits >= digits ? Math.min(least, point.cost) : least),
      Infinity,
    );
  const range = spaced(from, to);
  const ratios = range.map((digits) => cheapest(sides[0], digits) / cheapest(sides[1], digits));
  const worst = Math.max(...ratios);
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  return { from, to, mean, worst, worstAt: range[ratios.indexOf(worst)] };
}
