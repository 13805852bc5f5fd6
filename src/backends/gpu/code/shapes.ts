// How the work of an attempt maps to invocations. shaders/team.wgsl explains teams and crews.
import { KERNEL_SHAPE } from "../../../tuning/gpu.js";
import { REAL_WORDS } from "./prelude.js";
import { WORD } from "./round-format.js";
import type { Unrolled } from "./unrolling.js";
import type { Variant } from "./variant.js";

/** The most divided differences past the order that a scheme's error estimate uses. */
export const ERROR_COLUMNS = 3;
/** Beside those, the estimate solves for the errors that truncation and rounding have left. */
export const ESTIMATE_COLUMNS = ERROR_COLUMNS + 2;

/** All the workgroup memory that WebGPU promises. */
const WORKGROUP_BYTES = 16_384;
/** WebGPU rounds each variable there up to 16 bytes, and `step` has four. */
const PADDING_BYTES = 4 * 16;

/** A workgroup of one kernel: its teams, the crews of each team, and the hands of each crew. */
export interface Teams {
  readonly teams: number;
  readonly crews: number;
  readonly hands: number;
}

export interface Tiling {
  /** The most stages of a scheme, or columns of the estimate. */
  readonly mostStages: number;
  /** Members in a workgroup of `step`, whose items are interleaved. */
  readonly tile: number;
  /** Whether the working vectors are in workgroup memory, and not in `work`. */
  readonly sharesX: boolean;
  readonly sharesG: boolean;
}

export interface Shapes extends Tiling {
  readonly unrolled: Unrolled;
  readonly teams: Readonly<Record<"predict" | "linearise" | "factor" | "step", Teams>>;
}

/** What the shapes follow from. */
interface Needs {
  readonly states: number;
  readonly mostStages: number;
  /** Of one member's X or G. */
  readonly vectorBytes: number;
  readonly mostInvocations: number;
}

/** As many hands as a workgroup has room for, but no more invocations in a team than states. */
function handsFor({ states, mostInvocations }: Needs, teams: number, crews: number): number {
  const team = Math.min(mostInvocations / teams, states);
  return Math.max(1, Math.floor(team / crews));
}

/** How many working vectors fit in workgroup memory, beside a word for each invocation and team. */
function sharedVectors({ vectorBytes }: Needs, { teams, crews, hands }: Teams): number {
  const room = WORKGROUP_BYTES - PADDING_BYTES - WORD * teams * (crews * hands + 1);
  return Math.floor(room / (teams * vectorBytes));
}

/** A single wave, with one invocation for each stage. */
function unrolledStep({ mostStages }: Needs): Teams {
  return { teams: Math.floor(KERNEL_SHAPE.wave / mostStages), crews: mostStages, hands: 1 };
}

function crewedTeams(needs: Needs, teams: number): Teams {
  const { mostStages } = needs;
  // Where a spare crew fills the wave, all invocations of a wave then run the same tasks.
  const crews = teams * (mostStages + 1) === KERNEL_SHAPE.wave ? mostStages + 1 : mostStages;
  const hands = handsFor(needs, teams, crews);
  return { teams, crews: hands > 1 ? crews : mostStages, hands };
}

/** A solve reads X all over. So a workgroup takes fewer members, down to one, if X then fits. */
function tabledStep(needs: Needs): Teams {
  const mostTeams = unrolledStep(needs).teams;
  for (let teams = mostTeams; teams > 0; teams--) {
    const shape = crewedTeams(needs, teams);
    if (sharedVectors(needs, shape) > 0) return shape;
  }
  return crewedTeams(needs, mostTeams);
}

/** A crew's workgroup takes one tile. Single invocations take as many as fill a wave. */
function singleCrew(tile: number, hands: number): Teams {
  const tiles = hands > 1 ? 1 : Math.floor(KERNEL_SHAPE.wave / tile);
  return { teams: tile * tiles, crews: 1, hands };
}

export function shapesOf(states: number, variant: Variant, unrollable: Unrolled): Shapes {
  const { schemes, precision, mostInvocations = KERNEL_SHAPE.mostInvocations } = variant;
  const mostStages = Math.max(ESTIMATE_COLUMNS, ...schemes.map((scheme) => scheme.evaluated));
  const vectorBytes = mostStages * states * REAL_WORDS[precision] * WORD;
  const needs = { states, mostStages, vectorBytes, mostInvocations };

  const step = unrollable.rhs && unrollable.solve ? unrolledStep(needs) : tabledStep(needs);
  const tile = step.teams;
  const hands = handsFor(needs, tile, 1);
  return {
    // Only a table can be shared by a crew.
    unrolled: step.hands > 1 ? { ...unrollable, rhs: false, solve: false } : unrollable,
    mostStages,
    tile,
    sharesX: sharedVectors(needs, step) >= 1,
    sharesG: sharedVectors(needs, step) >= 2,
    teams: {
      predict: step,
      linearise: singleCrew(tile, unrollable.linearise ? 1 : hands),
      factor: singleCrew(tile, unrollable.factor ? 1 : hands),
      step,
    },
  };
}
