// What the choice of size and order needs to know of each scheme, worked out once for a run.
import { MOST_SWEEPS, type Successor } from "../backends/streaks.js";
import type { Job } from "../job/job.js";
import type { Rung } from "../job/rung.js";
import type { Scheme } from "../method/scheme.js";
import { packedRealsFrom } from "../model/packed.js";
import { ORDER } from "../tuning/order.js";
import { PRECISION_RULES } from "../tuning/precision.js";
import { STARTER } from "../tuning/starter.js";
import { STEP_SIZE } from "../tuning/step-size.js";

/** The index of the lowest order. The starter comes before it. */
export const LOWEST = 1;

/** It takes this many sweeps to see a rate, so no fewer say anything about the step's size. */
const FEWEST_TELLING_SWEEPS = 2;

/** How a lower order, the same and a higher one are each expected to differ from the step taken. */
const MOVES = {
  down: { fallWeight: -1, slowerFall: 0, ease: ORDER.harderSweeps, margin: ORDER.marginDown },
  stay: { fallWeight: 0, slowerFall: 0, ease: 0, margin: 1 },
  up: {
    fallWeight: 1,
    slowerFall: ORDER.slowerFall,
    ease: -ORDER.harderSweeps,
    margin: ORDER.marginUp,
  },
};
type Move = (typeof MOVES)[keyof typeof MOVES];

function bySweeps(value: (sweeps: number) => number): number[] {
  return packedRealsFrom(Array.from({ length: MOST_SWEEPS + 1 }, (_, sweeps) => value(sweeps)));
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

/** The cost of `next`, judged by the sweeps that `own` took. */
function costOf(next: Scheme, own: Scheme, sweeps: number): number {
  const moreSweeps = (next.stages / own.stages) ** ORDER.sweepsPerStage;
  const expectedSweeps = Math.max(FEWEST_TELLING_SWEEPS, sweeps) * moreSweeps;
  return Math.log2((ORDER.stepCost + expectedSweeps * next.stages) / next.advance);
}

function successorOf(own: Scheme, next: Scheme, move: Move, { precision }: Rung): Successor {
  const { growthRoom, steadyCharge } = PRECISION_RULES[precision];
  const most = Math.log2(next.starter ? STARTER.mostGrowth : 1 + growthRoom / next.order);
  return {
    next: next.index,
    errorShift: Math.log2(next.highDifferenceWeight / own.highDifferenceWeight) + move.slowerFall,
    fallWeight: move.fallWeight,
    growthPerError: 1 / next.highDegree,
    likelyGrowth: bySweeps((sweeps) => Math.min(growthAfter(sweeps, own) + move.ease, most)),
    mostGrowth: bySweeps((sweeps) => Math.min(growthAfter(sweeps, own), most)),
    cost: bySweeps((sweeps) => costOf(next, own, sweeps) + Math.log2(move.margin)),
    steadyCharge: next.index === LOWEST ? steadyCharge : 0,
  };
}

/**
 * For each scheme: itself, the one below if a member may choose that, and the one above if there is
 * one.
 */
export function successorsOf(job: Job, rung: Rung): Successor[][] {
  const { schemes } = rung;
  return schemes.map((own, index) => {
    const successors = [successorOf(own, own, MOVES.stay, rung)];
    if (job.order === undefined && index > LOWEST)
      successors.push(successorOf(own, schemes[index - 1], MOVES.down, rung));
    if (index + 1 < schemes.length)
      successors.push(successorOf(own, schemes[index + 1], MOVES.up, rung));
    return successors;
  });
}
