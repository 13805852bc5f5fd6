// Every constant that the hand-written shaders use and do not declare.
import { KERNEL_SHAPE } from "../../../tuning/gpu.js";
import { ROUNDING_MODEL } from "../../../tuning/rounding.js";
import { CONVERGENCE, DIVERGENCE, FIRST_GUESS } from "../../../tuning/sweeps.js";
import { Ending, TERM } from "../../interface.js";
import type { Layout } from "./layout.js";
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
import type { Tables } from "./tables.js";
import { declareConstants, declareOffsets } from "./wgsl-text.js";

function formatConstants(): string {
  return (
    declareConstants("u32", "", { ...Ending, interpolated: INTERPOLATED }) +
    declareOffsets({ ROUND, SUBJECT, SELECTION, PLAN, REQUEST, LOAD, REPORT, TERM })
  );
}

function tunedConstants(): string {
  const { sweepTolerance, leastRemainder, mostRemainder } = CONVERGENCE;
  const { extraSweeps, persistentSweeps, patientSweeps, ...rates } = DIVERGENCE;
  return [
    declareConstants("u32", "", { workgroup: KERNEL_SHAPE.workgroup }),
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
    groups: layout.groups,
    loneGroup: layout.loneGroup,
    mostNodes: layout.mostNodes,
    highestOrder: layout.highestOrder,
    factorCount: layout.factorCount,
    privateWork: layout.privateWork,
    longestRow: layout.longestRow,
    tile: layout.tile,
    team: layout.team,
    // A team's invocations take neighbouring entries of one matrix, so that is contiguous.
    factorTile: layout.team > 1 ? 1 : layout.tile,
  };
  const places = {
    BANK: layout.bank,
    STATE: layout.state,
    GROUP: layout.group,
    STAGES: layout.stages,
    SCALARS: layout.scalars,
    SCHEME: tables.scheme,
    TABLE: tables.regions,
  };
  return (
    declareConstants("u32", "", sizes) +
    declareConstants("bool", "", { savesTraffic: layout.savesTraffic }) +
    declareOffsets(places)
  );
}

export function constantsOf(layout: Layout, tables: Tables): string {
  return formatConstants() + tunedConstants() + layoutConstants(layout, tables);
}
