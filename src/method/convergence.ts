import { complex, modulus, type Complex } from "./complex.js";
import { eigenvalues, type Matrix } from "./eigenvalues.js";

/**
 * How fast the blended iteration converges on y' = λy, where a sweep multiplies the error by ρ(q),
 * with q = hλ.
 */
export interface Convergence {
  /**
   * γ in the matrix I − hγJ that a step factorises: the value that minimises `maxAmplification`.
   */
  readonly gamma: number;
  /** ρ̃: for small q, ρ(q) ≈ ρ̃ |q|. */
  readonly nonstiffAmplification: number;
  /** ρ̃∞: for large q, ρ(q) ≈ ρ̃∞ / |q|. */
  readonly stiffConvergence: number;
  /**
   * ρ*: the largest ρ(q) in the left half-plane. The iteration is L-convergent if this is at most
   * 1.
   */
  readonly maxAmplification: number;
}

/** The modulus of the eigenvalue of A⁻¹(A − γI)² that belongs to the eigenvalue μ of A. */
function amplification(mu: Complex, gamma: number): number {
  return ((mu.re - gamma) ** 2 + mu.im ** 2) / modulus(mu);
}

export function optimalConvergence(A: Matrix): Convergence {
  const spectrum = eigenvalues(A.map((row) => row.map((entry) => complex(entry))));
  const slowest = (gamma: number): Complex =>
    spectrum.reduce((a, b) => (amplification(b, gamma) > amplification(a, gamma) ? b : a));

  // Each eigenvalue's share of ρ* is convex in γ and least at γ = |μ|, so the slowest one always
  // points to the minimum.
  let low = Math.min(...spectrum.map(modulus));
  let high = Math.max(...spectrum.map(modulus));
  for (let middle = (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2) {
    if (modulus(slowest(middle)) < middle) high = middle;
    else low = middle;
  }

  const gamma = low;
  const rho = amplification(slowest(gamma), gamma);
  return {
    gamma,
    nonstiffAmplification: rho,
    stiffConvergence: rho / gamma ** 2,
    maxAmplification: rho / (2 * gamma),
  };
}
