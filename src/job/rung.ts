import type { Scheme } from "../method/scheme.js";
import type { Precision } from "./precision.js";

/** A step of the ladder: an arithmetic, a way to factorise, and the schemes that run on them. */
export interface Rung {
  readonly precision: Precision;
  /** Whether factorisations are dense, with row exchanges. */
  readonly pivoted: boolean;
  /** The starter, and then the methods by rising order. */
  readonly schemes: readonly Scheme[];
  /** Whether a member with too small pivots can go to a pivoted rung. If not, its steps shrink. */
  readonly canPivot: boolean;
  /** Whether a member that makes no headway can be handed to the CPU. */
  readonly canHandOver: boolean;
}

export function highestOrderOf({ schemes }: Pick<Rung, "schemes">): number {
  return schemes[schemes.length - 1].order;
}
