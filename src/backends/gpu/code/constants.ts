// Every constant that the hand-written shaders use and do not declare.
import { KERNEL_SHAPE } from "../../../tuning/gpu.js";
import { ROUNDING_MODEL } from "../../../tuning/rounding.js";
import { CONVERGENCE, DIVERGENCE, FIRST_GUESS } from "../../../tuning/sweeps.js";
import { Ending, TERM } from "../../interface.js";
import type { Layout } from "./layout.js";
import { IN_HAND } from "./program-plan.js";
import {
  INTERPOLATED,
  LOAD,
  PLAN,
  REPORT,
  REQUEST,
  ROUND,
  SELECTION,
  SUBJECT,
} from "./round-format.js";
import { ERROR_COLUMNS, ESTIMATE_COLUMNS } from "./shapes.js";
import type { Tables } from "./tables.js";
import { declareConstants, declareOffsets } from "./wgsl-text.js";

function formatConstants(): string {
  return (
    declareConstants("u32", "", { ...Ending, interpolated: INTERPOLATED, inHand: IN_HAND }) +
    declareOffsets({ ROUND, SUBJECT, SELECTION, PLAN, REQUEST, LOAD, REPORT, TERM })
  );
}

function tunedConstants(): string {
  const { sweepTolerance, leastRemainder, mostRemainder } = CONVERGENCE;
  const { extraSweeps, persistentSweeps, patientSweeps, ...rates } = DIVERGENCE;
  return [
    declareConstants("f32", "", FIRST_GUESS),
    declareConstants("f32", "", { sweepTolerance, leastRemainder, mostRemainder }),
    declareConstants("u32", "", { extraSweeps, persistentSweeps, patientSweeps }),
    declareConstants("f32", "", rates),
    declareConstants("f32", "ROUNDING_", ROUNDING_MODEL),
  ].join("");
}

function layoutConstants(layout: Layout, tables: Tables): string {
  const sizes = {
    m: layout.states,
    realWords: layout.realWords,
    mostNodes: layout.mostNodes,
    highestOrder: layout.highestOrder,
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

export function constantsOf(layout: Layout, tables: Tables): string {
  return formatConstants() + tunedConstants() + layoutConstants(layout, tables);
}
