// The Taylor series behind exp, log, sin, cos and atan, with the terms that a precision needs.
import { functionText, pairOf } from "./wgsl-text.js";

/** A Taylor series Σ coefficient(n) zⁿ, needed for |z| up to a radius. */
interface Series {
  readonly name: string;
  readonly radius: number;
  readonly coefficient: (n: number) => number;
}

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

const SERIES: readonly Series[] = [
  // (e^z − 1) / z
  { name: "expSeries", radius: Math.LN2 / 2, coefficient: (n) => 1 / factorial(n + 1) },
  // The rest take z = x²: (atanh x − x) / x³, (sin x) / x, cos x and (atan x) / x.
  { name: "atanhSeries", radius: (3 - 2 * Math.SQRT2) ** 2, coefficient: (n) => 1 / (2 * n + 3) },
  {
    name: "sinSeries",
    radius: (Math.PI / 4) ** 2,
    coefficient: (n) => (-1) ** n / factorial(2 * n + 1),
  },
  {
    name: "cosSeries",
    radius: (Math.PI / 4) ** 2,
    coefficient: (n) => (-1) ** n / factorial(2 * n),
  },
  {
    name: "atanSeries",
    radius: Math.tan(Math.PI / 8) ** 2,
    coefficient: (n) => (-1) ** n / (2 * n + 1),
  },
];

/** The coefficients that matter at this roundoff, from the highest power down. */
function coefficientsOf({ radius, coefficient }: Series, roundoff: number): number[] {
  const relativeSize = (n: number): number =>
    Math.abs(coefficient(n) / coefficient(0)) * radius ** n;
  const coefficients: number[] = [];
  for (let n = 0; relativeSize(n) > roundoff / 2; n++) coefficients.unshift(coefficient(n));
  return coefficients;
}

/** Nine digits tell any f32 from its neighbours. */
const literal = (x: number): string => Math.fround(x).toExponential(8);

function unrolledSum([first, ...rest]: number[]): string[] {
  return [
    `var sum: f32 = ${literal(first)};`,
    ...rest.map((coefficient) => `sum = sum * z + ${literal(coefficient)};`),
    "return sum;",
  ];
}

/** A product and a sum of pairs are some forty operations, too many to repeat for each term. */
function loopedSum(coefficients: number[]): string[] {
  return [
    "const terms = array(",
    ...coefficients.map((value) => `  vec2f(${pairOf(value).map(literal).join(", ")}),`),
    ");",
    "var sum = makeReal(terms[0].x, terms[0].y);",
    `for (var n = 1u; n < ${coefficients.length}u; n++) {`,
    "  let term = terms[n];",
    "  sum = add(mul(sum, z), makeReal(term.x, term.y));",
    "}",
    "return sum;",
  ];
}

/** WGSL, for one f32, that sums each series by Horner's rule. */
export function seriesFunctions(roundoff: number, inPairs: boolean): string {
  const sum = inPairs ? loopedSum : unrolledSum;
  const functions = SERIES.map((series) =>
    functionText(`${series.name}(z: real) -> real`, sum(coefficientsOf(series, roundoff))),
  );
  return functions.join("\n");
}
