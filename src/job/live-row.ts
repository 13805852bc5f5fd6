// What a live ensemble keeps of each member between calls, so that the next goes on at full order
// and step size. It is held in f64 on the CPU, so any slot, worker or device can take it up again.
import { TERM } from "../backends/interface.js";
import { offsets } from "../backends/offsets.js";
import { FAMILY } from "../method/family.js";
import type { Job } from "./job.js";

const HIGHEST_ORDER = FAMILY[FAMILY.length - 1].k;

type Part =
  | "started"
  | "hasHistory"
  | "precision"
  | "history"
  | "scheme"
  | "historyH"
  | "length"
  | "strictness"
  | "rtol"
  | "hasModes"
  | "modes"
  | "terms";

/** Where each part of a member's row begins. */
export type LiveRow = Readonly<Record<Part | "end", number>>;

export function liveRowOf({ states, parameters, borders, order = HIGHEST_ORDER }: Job): LiveRow {
  return offsets<Part>({
    /** 1 once the row holds a state and tolerances. */
    started: 1,
    /**
     * 1 if it also holds a last step to go on from, and the index of the precision that made it.
     */
    hasHistory: 1,
    precision: 1,
    /** The member's fields of these names, with schemes by their indices. */
    history: 1,
    scheme: 1,
    historyH: 1,
    length: 1,
    strictness: 1,
    /** That of the run which wrote the row. The audit goes on from it with another. */
    rtol: 1,
    /** 1 once the row holds the modes that its member ended with. */
    hasModes: 1,
    modes: parameters.length - borders.firstMode,
    /** The terms of the last step, which begin with the state. */
    terms: (TERM.differences + order) * states,
  });
}

export function rowIn(liveRows: Float64Array, layout: LiveRow, member: number): Float64Array {
  return liveRows.subarray(member * layout.end, (member + 1) * layout.end);
}
