// The factorisation and the solve for a model: their WGSL, and the tables that it reads.
import type { System } from "../../../model/system/system.js";
import { unrolledRows, unrolledSolve } from "./emit-linear.js";
import { factorPlanOf, PART, PART_FLAGS } from "./factor-plan.js";
import { shaders } from "./shaders.generated.js";
import type { Shapes } from "./shapes.js";
import { solvePlanOf, type SolvePlan } from "./solve-plan.js";
import type { Regions } from "./tables.js";
import { declareConstants, declareOffsets } from "./wgsl-text.js";

interface Piece {
  readonly code: string;
  readonly regions: Regions;
}

export interface LinearCode {
  readonly factor: Piece;
  readonly solve: Piece;
}

export function denseCode({ size, jacobian }: System): LinearCode {
  // An entry's index in the Jacobian plus one, or zero for none.
  const source = new Uint32Array(size * size);
  for (const [index, { row, column }] of jacobian.entries())
    source[row * size + column] = index + 1;
  return {
    factor: { code: shaders["linear/lu-dense"], regions: { source } },
    solve: { code: shaders["linear/solve-dense"], regions: {} },
  };
}

const levelsIn = (shareStarts: Uint32Array, hands: number): number =>
  (shareStarts.length - 1) / hands;

function tabledSolve(plan: SolvePlan, hands: number): Piece {
  const { column, runState, runStart, runPivots, solveShares } = plan;
  const levels = declareConstants("u32", "", { solveLevels: levelsIn(solveShares, hands) });
  return {
    code: levels + shaders["linear/solve-sparse"],
    regions: { column, runState, runStart, runPivots, solveShares },
  };
}

function tabledRows({ elimination }: System, solvePlan: SolvePlan, hands: number): Piece {
  const plan = factorPlanOf(elimination, solvePlan, hands);
  const factorLevels = levelsIn(plan.factorShares, hands);
  const constants = declareConstants("u32", "", { factorLevels, ...PART_FLAGS });
  return {
    code: constants + declareOffsets({ PART }) + shaders["linear/lu-sparse-rows"],
    regions: { ...plan },
  };
}

export function sparseCode(system: System, { teams, unrolled }: Shapes): LinearCode {
  const plan = solvePlanOf(system.elimination, teams.step.hands);
  const rows = unrolled.factor
    ? { code: unrolledRows(system.elimination, plan), regions: {} }
    : tabledRows(system, plan, teams.factor.hands);
  const solve = unrolled.solve
    ? { code: unrolledSolve(plan), regions: {} }
    : tabledSolve(plan, teams.step.hands);
  return { factor: { ...rows, code: shaders["linear/lu-sparse"] + rows.code }, solve };
}
