// The solver needs the spectrum of A at every cold start. A general matrix library would add 17 kB
// to its gzipped bundle for that one call, and the stability matrices are complex, which such
// libraries do not take.
import {
  complex,
  conjugate,
  minus,
  modulus,
  over,
  overReal,
  plus,
  scale,
  squareRoot,
  times,
  type Complex,
} from "./complex.js";

/** A list of rows. */
export type Matrix = readonly (readonly number[])[];

/** QR iterations allowed for one eigenvalue. It usually takes two or three. */
const MOST_ITERATIONS = 300;
/**
 * Every so many iterations the shift is displaced, since on a matrix such as a cyclic permutation
 * it makes no progress.
 */
const STALL_ITERATIONS = 10;

/** The unitary matrix [c̄ s̄; −s c], acting on indices i and i + 1. */
interface Rotation {
  readonly i: number;
  readonly c: Complex;
  readonly s: Complex;
}

/** Rotates rows i and i + 1 so that the lower one has a zero in the given column. */
function annihilate(H: Complex[][], i: number, column: number): Rotation {
  const upper = H[i];
  const lower = H[i + 1];
  const length = Math.hypot(modulus(upper[column]), modulus(lower[column]));
  if (length === 0) return { i, c: complex(1), s: complex(0) };
  const c = overReal(upper[column], length);
  const s = overReal(lower[column], length);
  for (let j = column; j < H.length; j++) {
    const a = upper[j];
    upper[j] = plus(times(conjugate(c), a), times(conjugate(s), lower[j]));
    lower[j] = minus(times(c, lower[j]), times(s, a));
  }
  return { i, c, s };
}

/** Applies a rotation's inverse to the columns, which makes the whole a similarity. */
function rotateColumns(H: Complex[][], { i, c, s }: Rotation): void {
  for (const row of H) {
    const a = row[i];
    row[i] = plus(times(a, c), times(row[i + 1], s));
    row[i + 1] = minus(times(row[i + 1], conjugate(c)), times(a, conjugate(s)));
  }
}

/** Wilkinson's shift: the eigenvalue of the trailing 2 × 2 block that is nearer its last entry. */
function trailingEigenvalue(H: Complex[][]): Complex {
  const n = H.length - 1;
  const half = scale(minus(H[n - 1][n - 1], H[n][n]), 0.5);
  const product = times(H[n - 1][n], H[n][n - 1]);
  const root = squareRoot(plus(times(half, half), product));
  const larger = times(half, conjugate(root)).re >= 0 ? plus(half, root) : minus(half, root);
  return modulus(larger) === 0 ? H[n][n] : minus(H[n][n], over(product, larger));
}

function qrIteration(H: Complex[][], shift: Complex): void {
  for (let i = 0; i < H.length; i++) H[i][i] = minus(H[i][i], shift);
  const rotations = H.slice(1).map((_, i) => annihilate(H, i, i));
  for (const rotation of rotations) rotateColumns(H, rotation);
  for (let i = 0; i < H.length; i++) H[i][i] = plus(H[i][i], shift);
}

/**
 * The eigenvalues of a small square matrix, in no particular order, by the shifted QR algorithm.
 */
export function eigenvalues(matrix: readonly (readonly Complex[])[]): Complex[] {
  const norm = Math.max(...matrix.flat().map(modulus)) || 1;
  const H = matrix.map((row) => row.map((z) => overReal(z, norm)));
  for (let column = 0; column < H.length - 2; column++) {
    for (let i = H.length - 2; i > column; i--) rotateColumns(H, annihilate(H, i, column));
  }

  // H is now Hessenberg. Each pass isolates its last diagonal entry and drops that row.
  const found: Complex[] = [];
  for (let n = H.length - 1; n >= 0; n--) {
    for (let iteration = 1; n > 0 && modulus(H[n][n - 1]) > Number.EPSILON; iteration++) {
      if (iteration > MOST_ITERATIONS) throw new Error("The QR algorithm did not converge.");
      const shift = trailingEigenvalue(H);
      const mayHaveStalled = iteration % STALL_ITERATIONS === 0;
      qrIteration(H, mayHaveStalled ? plus(shift, times(H[n][n - 1], complex(1, 1))) : shift);
    }
    found.push(scale(H[n][n], norm));
    H.pop();
  }
  return found;
}
