import { EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { complex, minus, modulus, over, type Complex } from "../../src/method/complex.js";
import {
  blockStarter,
  boundaryLocus,
  gbdf,
  stabilityFunction,
  type Method,
} from "../../src/method/index.js";
import { EVERY_METHOD } from "./methods.js";

// The checks use ml-matrix and the paper's own formulae, so that they share no linear algebra with
// the library.
const asMatrix = (rows: Method["A"]): Matrix => new Matrix(rows.map((row) => [...row]));

/**
 * The real matrix that acts as z M does on (real part, imaginary part). It has z M's eigenvalues
 * and their conjugates.
 */
const realForm = (z: Complex, M: Matrix): Matrix =>
  new Matrix([
    [z.re, -z.im],
    [z.im, z.re],
  ]).kroneckerProduct(M);

function spectrum(M: Matrix): Complex[] {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(M);
  return realEigenvalues.map((re, i) => complex(re, imaginaryEigenvalues[i]));
}

const spectralRadius = (M: Matrix): number => Math.max(...spectrum(M).map(modulus));

/** (I − qA)⁻¹ U. */
function stabilityMatrix({ r, A, U }: Method, q: Complex): Matrix {
  return inverse(Matrix.eye(2 * r).sub(realForm(q, asMatrix(A)))).mmul(
    realForm(complex(1), asMatrix(U)),
  );
}

/**
 * ρ(q) of Z = I − N⁻¹M, from the definition of the blend and not from the closed form that the
 * library minimises.
 */
function sweepFactor(method: Method, q: Complex, gamma = method.gamma): number {
  const [I, A] = [Matrix.eye(method.r), asMatrix(method.A)];
  const one = Matrix.eye(2 * method.r);
  const theta = realForm(over(complex(1), complex(1 - gamma * q.re, -gamma * q.im)), I);
  const first = Matrix.sub(one, realForm(q, A));
  const second = realForm(complex(1), inverse(A)).sub(realForm(q, I)).mul(gamma);
  const M = theta.mmul(first).add(Matrix.sub(one, theta).mmul(second));
  return spectralRadius(Matrix.sub(one, theta.mmul(M)));
}

/** The largest |R| on the imaginary axis: finely where the loci are, and then by octaves. */
function peakAmplification(method: Method): number {
  const near = Array.from({ length: 240 }, (_, i) => i / 40);
  const far = Array.from({ length: 20 }, (_, i) => 6 * 2 ** i);
  return Math.max(
    ...[...near, ...far].map((y) => modulus(stabilityFunction(method, complex(0, y)))),
  );
}

const ROUNDING = 1e-12;

describe.each(EVERY_METHOD)("($k, $r, $l), choice $choice", (method) => {
  // With no pole in the left half-plane, the maximum principle leaves only the imaginary axis to
  // look at.
  test("is L-stable", () => {
    expect(Math.min(...spectrum(asMatrix(method.A)).map((mu) => mu.re))).toBeGreaterThan(0);
    expect(peakAmplification(method)).toBeLessThan(1 + ROUNDING);
    expect(modulus(stabilityFunction(method, -1e30))).toBeLessThan(1e-3);
  });

  test("has a boundary locus that stays out of the left half-plane", () => {
    expect(
      Math.min(
        ...boundaryLocus(method, 48)
          .flat()
          .map((q) => q.re),
      ),
    ).toBeGreaterThan(-ROUNDING);
  });

  test("has an L-convergent iteration, with the factors that it reports", () => {
    const { gamma, maxAmplification, nonstiffAmplification, stiffConvergence } = method;
    const onAxis = [0.1, 0.5, 0.9, 1, 1.1, 2, 10].map((y) =>
      sweepFactor(method, complex(0, y / gamma)),
    );
    expect(Math.max(...onAxis)).toBeCloseTo(maxAmplification, 10);
    expect(maxAmplification).toBeLessThan(1);
    expect(sweepFactor(method, complex(-1e-6)) / 1e-6).toBeCloseTo(nonstiffAmplification, 4);
    expect(sweepFactor(method, complex(-1e6)) * 1e6).toBeCloseTo(stiffConvergence, 4);
  });

  test("converges more slowly with any nearby γ", () => {
    for (const gamma of [method.gamma - 1e-4, method.gamma + 1e-4]) {
      expect(sweepFactor(method, complex(0, 1 / gamma), gamma)).toBeGreaterThan(
        method.maxAmplification,
      );
    }
  });

  test("has the stability function of its A and U", () => {
    for (const q of [complex(-3, 2), complex(0.5, -4), complex(-200)]) {
      expect(modulus(stabilityFunction(method, q))).toBeCloseTo(
        spectralRadius(stabilityMatrix(method, q)),
        8,
      );
    }
  });
});

describe("the stability function", () => {
  test("follows exp(lq) for small q", () => {
    const R = stabilityFunction(gbdf(8, 6, 5), { re: -0.02, im: 0.03 });
    expect(R.re).toBeCloseTo(Math.exp(-0.1) * Math.cos(0.15), 13);
    expect(R.im).toBeCloseTo(Math.exp(-0.1) * Math.sin(0.15), 13);
  });

  test("of (1, 1, 1) is backward Euler's, pole included", () => {
    expect(stabilityFunction(gbdf(1, 1, 1), -3).re).toBeCloseTo(1 / 4, 15);
    expect(stabilityFunction(gbdf(1, 1, 1), 1).re).toBe(Infinity);
  });

  test("shows that the starter of order 4 is not A-stable", () => {
    expect(peakAmplification(blockStarter(4))).toBeCloseTo(1.26, 2);
  });

  test("shows that order 4 needs its auxiliary point", () => {
    expect(peakAmplification(gbdf(4, 3, 3))).toBeGreaterThan(1.001);
  });
});

describe("the boundary locus", () => {
  test("of backward Euler is the unit circle about 1", () => {
    const [circle, ...rest] = boundaryLocus(gbdf(1, 1, 1), 16);
    expect(rest).toEqual([]);
    expect(circle).toHaveLength(17);
    for (const q of circle) expect(modulus(minus(q, complex(1)))).toBeCloseTo(1, 14);
  });

  test("holds the points where a step has an eigenvalue of modulus 1", () => {
    const method = gbdf(6, 5, 4);
    for (const q of boundaryLocus(method, 8).flat()) {
      const distances = spectrum(stabilityMatrix(method, q)).map((z) => Math.abs(modulus(z) - 1));
      expect(Math.min(...distances)).toBeLessThan(1e-10);
    }
  });

  test("comes as closed curves without jumps", () => {
    const curves = boundaryLocus(gbdf(10, 7, 6));
    expect(curves.flatMap((curve) => curve.slice(1))).toHaveLength(7 * 256);
    for (const curve of curves) {
      expect(curve.at(-1)).toEqual(curve[0]);
      expect(Math.max(...curve.slice(1).map((q, i) => modulus(minus(q, curve[i]))))).toBeLessThan(
        0.25,
      );
    }
  });
});
