// What the choice of size and order needs to know of each scheme, worked out once for a run.
import type { Rung } from "../job/rung.js";
import { FAMILY } from "../method/family.js";
import type { Scheme } from "../method/scheme.js";
import { ORDER } from "../tuning/order.js";
import { PRECISION_RULES } from "../tuning/precision.js";
import { STARTER } from "../tuning/starter.js";
import { STEP_SIZE } from "../tuning/step-size.js";
import { DIVERGENCE } from "../tuning/sweeps.js";

const MOST_SWEEPS = FAMILY[FAMILY.length - 1].k + DIVERGENCE.extraSweeps;
/** It takes this many sweeps to see a rate, so no fewer say anything about the step's size. */
const FEWEST_TELLING_SWEEPS = 2;

/** Growth is log₂ of the factor on h. A cost is log₂ of the work for each h that is covered. */
export interface SchemeCosts {
  readonly scheme: Scheme;
  /** The growth that doubles the error. */
  readonly growthPerError: number;
  /** log₂ of the error that one unit of its high difference stands for. */
  readonly errorWeight: number;
  readonly mostGrowth: number;
  /** The rest are by the count of sweeps that it has just taken: the growth that they allow. */
  readonly growthBySweeps: Float64Array;
  /** The cost of going on with it, with the order below, and with the order above. */
  readonly cost: Float64Array;
  readonly costBelow: Float64Array;
  readonly costAbove: Float64Array;
}

function bySweeps(value: (sweeps: number) => number): Float64Array {
  return Float64Array.from({ length: MOST_SWEEPS + 1 }, (_, sweeps) => value(sweeps));
}

/** Many sweeps shrink the step, but by no more than divergence would. */
function growthAfter(sweeps: number, { order }: Scheme): number {
  if (sweeps <= FEWEST_TELLING_SWEEPS) return Infinity;
  const easySweeps = STEP_SIZE.easySweeps + order - ORDER.starting;
  return Math.max(
    Math.log2(STEP_SIZE.factorAfterDivergence),
    STEP_SIZE.sweepResponse * Math.log2(easySweeps / sweeps),
  );
}

/** The cost of `other`, judged by the sweeps that `current` took. */
function costOf(other: Scheme, current: Scheme, sweeps: number): number {
  const moreSweeps = (other.stages / current.stages) ** ORDER.sweepsPerStage;
  const expectedSweeps = Math.max(FEWEST_TELLING_SWEEPS, sweeps) * moreSweeps;
  return Math.log2((ORDER.stepCost + expectedSweeps * other.stages) / other.advance);
}

export function schemeCostsOf({ schemes, precision }: Rung): SchemeCosts[] {
  const { growthRoom } = PRECISION_RULES[precision];
  return schemes.map((scheme) => {
    const below = schemes[scheme.index - 1] ?? scheme;
    const above = schemes[scheme.index + 1] ?? scheme;
    return {
      scheme,
      growthPerError: 1 / scheme.highDegree,
      errorWeight: Math.log2(scheme.highDifferenceWeight),
      mostGrowth: Math.log2(scheme.starter ? STARTER.mostGrowth : 1 + growthRoom / scheme.order),
      growthBySweeps: bySweeps((sweeps) => growthAfter(sweeps, scheme)),
      cost: bySweeps((sweeps) => costOf(scheme, scheme, sweeps)),
      costBelow: bySweeps((sweeps) => costOf(below, scheme, sweeps)),
      costAbove: bySweeps((sweeps) => costOf(above, scheme, sweeps)),
    };
  });
}
