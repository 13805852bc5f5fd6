// What the two generated forms of the sparse LU share. Both export the functions of a `LinearSolver`.
import type { Elimination } from "../../../model/system/elimination.js";
import { scalar as s, vector as v } from "../wasm/arithmetic.js";
import type { Code, ModuleBuilder } from "../wasm/assembler.js";
import { NORMS, NUMBER, type Layout } from "../layout.js";

export interface SparseLu {
  /** The size of the region `lu`. */
  bytes(plan: Elimination): number;
  emit(module: ModuleBuilder, layout: Layout, plan: Elimination): void;
}

/** Where the growth and the cancellation lie. The two ride in the lanes of one vector, whose maximum is a single instruction. */
export const measuresAt = (layout: Layout): number => layout.norms + NORMS.growth * NUMBER;

/** The measures, raised to those of one pivot. `size` is 1 + |hγJᵢᵢ|, and `eliminated` the sum of the magnitudes taken from it. */
export function raised(measures: Code, size: Code, eliminated: Code, reciprocal: Code): Code {
  // An infinite diagonal would make a correction of zero look like convergence, so it turns the measures into NaN.
  return v.add(
    v.quickMax(
      measures,
      v.join(s.div(eliminated, size), s.mul(s.add(eliminated, size), s.abs(reciprocal))),
    ),
    v.splat(s.sub(size, size)),
  );
}
