// Every constant that the hand-written shaders use and do not declare.
import { LEAST_ATOL } from "../../../tuning/accuracy.js";
import { KERNEL_SHAPE } from "../../../tuning/gpu.js";
import { ROUNDING_GUARD, ROUNDING_MODEL } from "../../../tuning/rounding.js";
import { REJECTIONS, STEP_SIZE } from "../../../tuning/step-size.js";
import { STREAKS } from "../../../tuning/streaks.js";
import { CONVERGENCE, DIVERGENCE, FIRST_GUESS } from "../../../tuning/sweeps.js";
import { Breach, Ending, TERM, TRAIT } from "../../interface.js";
import { TRACE } from "../../streaks.js";
import type { Layout } from "./layout.js";
import type { GpuPrecision } from "./prelude.js";
import { IN_HAND } from "./program-plan.js";
import {
  FACTORISED,
  COUNTS,
  INTERPOLATED,
  LOAD,
  PLAN,
  REPORT,
  REQUEST,
  REWOUND,
  ONE_STATE,
  ROUND,
  RULE,
  SAVE,
  STATUS,
  STREAK,
  SUBJECT,
  SUCCESSOR,
  TRAIT_WORD,
  WATCHED,
} from "./round-format.js";
import { ERROR_COLUMNS, ESTIMATE_COLUMNS } from "./shapes.js";
import type { Tables } from "./tables.js";
import { declareConstants, declareOffsets } from "./wgsl-text.js";

function formatConstants(): string {
  return (
    declareConstants("u32", "", {
      ...Ending,
      factorised: FACTORISED,
      interpolated: INTERPOLATED,
      rewound: REWOUND,
      inHand: IN_HAND,
    }) +
    declareOffsets({ BREACH: Breach, TRAIT, TRAIT_WORD, WATCHED, ONE_STATE }) +
    declareOffsets({ ROUND, SUBJECT, PLAN, REQUEST, LOAD, REPORT, STATUS, TERM })
  );
}

function tunedConstants(precision: GpuPrecision): string {
  const { sweepTolerance, leastRemainder, mostRemainder } = CONVERGENCE;
  const { extraSweeps, persistentSweeps, patientSweeps, ...rates } = DIVERGENCE;
  return [
    declareConstants("f32", "", FIRST_GUESS),
    declareConstants("f32", "", { sweepTolerance, leastRemainder, mostRemainder }),
    declareConstants("u32", "", { extraSweeps, persistentSweeps, patientSweeps }),
    declareConstants("f32", "", rates),
    declareConstants("f32", "", { leastAtol: LEAST_ATOL[precision] }),
    declareConstants("f32", "ROUNDING_", ROUNDING_MODEL),
  ].join("");
}

function layoutConstants(layout: Layout, tables: Tables): string {
  const sizes = {
    m: layout.states,
    realWords: layout.realWords,
    mostNodes: layout.mostNodes,
    highestOrder: layout.highestOrder,
    watchedCount: layout.watched,
    watchedWords: layout.watchedWords,
    errorColumns: ERROR_COLUMNS,
    estimateColumns: ESTIMATE_COLUMNS,
    factorCount: layout.factorCount,
    mostStages: layout.mostStages,
    tile: layout.tile,
    wave: KERNEL_SHAPE.wave,
  };
  const places = {
    BANK: layout.bank,
    STATE: layout.state,
    WORK: layout.work,
    SCHEME: tables.scheme,
    TABLE: tables.regions,
  };
  return (
    declareConstants("u32", "", sizes) +
    declareConstants("bool", "", { sharesX: layout.sharesX, sharesG: layout.sharesG }) +
    declareOffsets(places)
  );
}

export function constantsOf(layout: Layout, tables: Tables, precision: GpuPrecision): string {
  return formatConstants() + tunedConstants(precision) + layoutConstants(layout, tables);
}

/** Those that only `steer` uses. It has the controller's own constants. */
export function steeringConstants(): string {
  const others = {
    logLeastErrorForTrend: Math.log2(STEP_SIZE.leastErrorForTrend),
    rateMargin: CONVERGENCE.rateMargin,
    roundingMemory: ROUNDING_GUARD.memory,
    shortestShare: STREAKS.shortestShare,
  };
  return [
    declareOffsets({ RULE, SUCCESSOR, STREAK, COUNTS, SAVE, TRACE }),
    declareConstants("f32", "STEP_", STEP_SIZE),
    declareConstants("f32", "", others),
    declareConstants("u32", "", { rejectionsToLowerOrder: REJECTIONS.lowerOrder }),
  ].join("");
}
