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
function coefficients({ radius, coefficient }: Series, roundoff: number): number[] {
  const kept: number[] = [];
  for (let n = 0; Math.abs(coefficient(n) / coefficient(0)) * radius ** n > roundoff / 2; n++)
    kept.unshift(coefficient(n));
  return kept;
}

const literal = (x: number): string => Math.fround(x).toExponential(8);

function unrolled([first, ...rest]: number[]): string {
  return `return ${rest.reduce((sum, term) => `(${sum}) * z + ${literal(term)}`, `lane(${literal(first)})`)};`;
}

/** A product and a sum of pairs are some forty operations, too many to repeat for each term at each call. */
function looped(terms: number[]): string {
  const pairs = terms.map(
    (term) => `vec2f(${literal(term)}, ${literal(term - Math.fround(term))})`,
  );
  return `const terms = array(${pairs.join(", ")});
var sum = makeReal(lane(terms[0].x), lane(terms[0].y));
for (var n = 1u; n < ${terms.length}u; n++) { let term = terms[n]; sum = add(mul(sum, z), makeReal(lane(term.x), lane(term.y))); }
return sum;`;
}

/** WGSL, for one lane, that sums each series by Horner's rule. */
export function seriesFunctions(roundoff: number, inPairs: boolean): string {
  const body = inPairs ? looped : unrolled;
  return SERIES.map(
    (series) => `fn ${series.name}(z: real) -> real {\n${body(coefficients(series, roundoff))}\n}`,
  ).join("\n");
}
