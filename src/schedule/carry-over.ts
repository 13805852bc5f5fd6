// What a live ensemble keeps of each member between calls, so that the next goes on at full order and step size.
// It is held in f64 on the CPU: any slot, batch, worker or device can then take the member up again.
import { TERM, type Batch } from "../backends/interface.js";
import { FAMILY } from "../method/family.js";
import { offsets } from "../backends/offsets.js";
import type { Results } from "../job/results.js";
import type { Job } from "../job/job.js";
import type { Rung } from "../job/rung.js";
import type { MemberSetup } from "../job/member-setup.js";
import { Outcome } from "../job/outcome.js";
import type { Pieces } from "../timeline/pieces.js";
import { PRECISIONS } from "../job/precision.js";
import type { MemberState } from "../step/member-state.js";

/** A member's row begins with these, and goes on with its tolerances and its terms, a number for each state in each. */
export const CARRY = offsets({
  /** 1 once the row holds a state and tolerances. */
  started: 1,
  /** One more than the index of the precision that made the history; 0 where there is none to go on from. */
  madeBy: 1,
  history: 1,
  scheme: 1,
  historyH: 1,
  length: 1,
});

/** A fixed step counts as whole from this share of its length on. */
const WHOLE_STEP = 0.99;

export function carryWidth({ live, states, order }: Job): number {
  return live
    ? CARRY.end + (1 + TERM.differences + (order ?? FAMILY[FAMILY.length - 1].k)) * states
    : 0;
}

/** Where the state lies in a row. Its tolerances come just before it. */
export function stateInCarry({ states }: Job): number {
  return CARRY.end + states;
}

/** Takes live members from their rows into slots, and back. */
export class Carrier {
  private readonly madeBy: number;

  constructor(
    private readonly job: Job,
    private readonly rung: Rung,
    private readonly pieces: Pieces,
  ) {
    this.madeBy = 1 + PRECISIONS.indexOf(rung.precision);
  }

  /** Starts the member's new row as it stands now, and gives its terms if their precision and direction let it go on from them. */
  carryIn(
    track: MemberState,
    block: Results,
    { carried, y, atol }: MemberSetup,
  ): Float64Array | undefined {
    const row = this.rowOf(track, block);
    // The row may hold what a run wrote whose device then failed.
    if (carried) row.set(carried);
    else row.fill(0);
    row[CARRY.started] = 1;
    row.set(atol, CARRY.end);
    row.set(y, stateInCarry(this.job));
    track.resuming =
      row[CARRY.madeBy] === this.madeBy &&
      row[CARRY.historyH] * track.direction > 0 &&
      this.pieces.isSmoothAt(track.parameters, track.spanStart);
    return track.resuming ? row.subarray(stateInCarry(this.job)) : undefined;
  }

  /** Gives the member the order and step size that it left off with. */
  resume(track: MemberState, block: Results): void {
    const row = this.rowOf(track, block);
    track.history = this.rung.schemes[row[CARRY.history]];
    track.scheme = this.rung.schemes[row[CARRY.scheme]];
    track.historyH = row[CARRY.historyH];
    track.length = row[CARRY.length];
    track.resuming = false;
  }

  /** Asks for the last step of a member that has ended. False if that must wait. */
  carryOut(track: MemberState, block: Results, batch: Batch): boolean {
    if (track.carried || track.accepted === 0 || track.outcome !== Outcome.Ok) return true;
    const row = this.rowOf(track, block);
    const { fixedStep } = this.job;
    const { schemes } = this.rung;
    // A jump in the span's last sliver lies behind the member now, where the next call would not look for it.
    // And without error control, a whole step cannot safely follow one that was cut short.
    const mustRestart =
      track.pieceLength === 0 || (fixedStep !== undefined && track.length < WHOLE_STEP * fixedStep);
    row[CARRY.madeBy] = mustRestart ? 0 : this.madeBy;
    row[CARRY.history] = track.history.index;
    row[CARRY.scheme] = track.scheme.index;
    row[CARRY.historyH] = track.historyH;
    row[CARRY.length] = fixedStep ?? track.length;
    const degree = Math.min(track.history.points.length - 1, schemes[schemes.length - 1].order);
    return (track.carried = batch.readTerms(
      track.slot,
      track,
      degree,
      row,
      stateInCarry(this.job),
    ));
  }

  private rowOf({ member }: MemberState, { carry }: Results): Float64Array {
    const width = carryWidth(this.job);
    return carry.subarray(member * width, (member + 1) * width);
  }
}
