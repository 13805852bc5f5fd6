// The entry point `blendode/method`: the methods as objects of study, apart from the solver.
export type { Complex } from "./complex.js";
export { exactCoefficients, type ExactCoefficients } from "./exact.js";
export { FAMILY, type Triple } from "./family.js";
export { blockStarter, gbdf, type Method } from "./gbdf.js";
export type { Rational } from "./rational.js";
export { boundaryLocus, stabilityFunction } from "./stability.js";
