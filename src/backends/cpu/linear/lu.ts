// What the forms of the LU have in common.
import type { Elimination } from "../../../model/system/elimination.js";
import { normAddress, type Layout } from "../kernels/layout.js";
import { scalar as s, vector as v } from "../wasm/arithmetic.js";
import { F64, I32 } from "../wasm/codes.js";
import type { Code } from "../wasm/encoding.js";
import { ABSOLUTE } from "../wasm/instructions.js";
import type { ModuleBuilder, Signature } from "../wasm/module-builder.js";

export interface LinearSolver {
  /** Factorises I − scale·J. Raises the pivots' growth and cancellation in `norms` to its own. */
  factor(scale: number): void;
  /** Fills the lists of sides.ts, for an n from `paddedSides`. θ is (I − scale·J)⁻¹. */
  solveTwice(n: number): void;
}

/** The same two functions, as a module exports them. */
export const FACTOR: Signature = { name: "factor", exported: true, parameters: [F64] };
export const SOLVE: Signature = { name: "solveTwice", exported: true, parameters: [I32] };

/** A way to generate a `LinearSolver` for a sparse matrix whose pivots are in a fixed order. */
export interface SparseLu {
  /** See `sideLayoutOf`. */
  readonly packsSides: boolean;
  /** The size of the region `lu`. */
  bytes(plan: Elimination): number;
  emit(module: ModuleBuilder, layout: Layout, plan: Elimination): void;
}

/** The growth and the cancellation, as one vector, so that a single instruction raises both. */
export function loadPivotNorms(layout: Layout): Code {
  return v.load(ABSOLUTE, normAddress(layout, "pivotGrowth"));
}

export function storePivotNorms(layout: Layout, norms: Code): Code {
  return v.store(ABSOLUTE, normAddress(layout, "pivotGrowth"), norms);
}

interface Pivot {
  /** 1 + |hγJᵢᵢ|. */
  readonly size: Code;
  /** The sum of the magnitudes of what elimination took from it. */
  readonly eliminated: Code;
  readonly reciprocal: Code;
}

/** The larger of the norms so far and those of one more pivot. */
export function includePivot(norms: Code, { size, eliminated, reciprocal }: Pivot): Code {
  const growth = s.div(eliminated, size);
  const cancellation = s.mul(s.add(eliminated, size), s.abs(reciprocal));
  // An infinite diagonal would make a correction of zero look like convergence, so it turns the
  // norms into NaN.
  const zeroOrNaN = s.sub(size, size);
  return v.add(v.quickMax(norms, v.fromLanes(growth, cancellation)), v.splat(zeroOrNaN));
}
