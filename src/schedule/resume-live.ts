import { TERM, type Batch } from "../backends/interface.js";
import type { Job } from "../job/job.js";
import { liveRowOf, rowIn, type LiveRow } from "../job/live-row.js";
import { Outcome } from "../job/outcome.js";
import { PRECISIONS } from "../job/precision.js";
import type { Results } from "../job/results.js";
import { highestOrderOf, type Rung } from "../job/rung.js";
import type { MemberSetup } from "../member/setup.js";
import type { MemberState } from "../member/state.js";
import type { Pieces } from "../timeline/pieces.js";
import { STEP_SIZE } from "../tuning/step-size.js";

/** Takes the histories of a live ensemble's members from their rows into slots, and back. */
export class LiveHistory {
  private readonly layout: LiveRow;
  private readonly precision: number;

  constructor(
    private readonly job: Job,
    private readonly rung: Rung,
    private readonly pieces: Pieces,
  ) {
    this.layout = liveRowOf(job);
    this.precision = PRECISIONS.indexOf(rung.precision);
  }

  /** Starts the member's new row as it stands. Gives its terms if it can go on from them. */
  takeUp(member: MemberState, results: Results, setup: MemberSetup): Float64Array | undefined {
    const { layout } = this;
    const row = rowIn(results.liveRows, layout, member.index);
    // The row may hold what a run wrote whose device then failed.
    if (setup.liveRow) row.set(setup.liveRow);
    else row.fill(0);
    const canResume =
      row[layout.hasHistory] === 1 &&
      row[layout.precision] === this.precision &&
      row[layout.rtol] === this.job.rtol &&
      row[layout.historyH] * member.direction > 0;
    row[layout.started] = 1;
    row[layout.rtol] = this.job.rtol;
    row.set(setup.y, layout.terms);
    row.set(setup.atol, layout.terms + TERM.atol * setup.y.length);

    member.resuming = canResume && this.pieces.isSmoothAt(member.parameters, member.spanStart);
    return member.resuming ? row.subarray(layout.terms) : undefined;
  }

  /** Gives the member the order and step size that it left off with. */
  resume(member: MemberState, results: Results): void {
    const { layout } = this;
    const row = rowIn(results.liveRows, layout, member.index);
    member.historyIndex = row[layout.history];
    member.schemeIndex = row[layout.scheme];
    member.historyH = row[layout.historyH];
    member.length = row[layout.length];
    member.strictness = row[layout.strictness];
    member.resuming = false;
  }

  /** Asks for the last step of a member that has ended. False if that must wait a round. */
  putAway(member: MemberState, results: Results, batch: Batch): boolean {
    const hasNewHistory = (member.accepted > 0 || member.hasFired) && member.outcome === Outcome.Ok;
    if (!hasNewHistory || member.historyRequested) return true;
    if (member.loading) return false;
    const { layout } = this;
    const row = rowIn(results.liveRows, layout, member.index);
    row[layout.hasHistory] = this.#canGoOn(member) ? 1 : 0;
    row[layout.precision] = this.precision;
    row[layout.history] = member.historyIndex;
    row[layout.scheme] = member.schemeIndex;
    row[layout.historyH] = member.historyH;
    row[layout.length] = member.length;
    row[layout.strictness] = member.strictness;
    row[layout.hasModes] = 1;
    row.set(member.parameters.subarray(this.job.borders.firstMode), layout.modes);
    const degree = Math.min(member.history.points.length - 1, highestOrderOf(this.rung));
    member.historyRequested = batch.readTerms(member.slot, member, degree, row, layout.terms);
    return member.historyRequested;
  }

  #canGoOn(member: MemberState): boolean {
    // A jump in the span's last sliver lies behind the member, where the next call would not look.
    const endedInSliver = member.pieceLength === 0;
    // Without error control, a whole step cannot safely follow one that was cut short.
    const { fixedStep } = this.job;
    const wasCutShort =
      fixedStep !== undefined && member.length < STEP_SIZE.wholeFixedStep * fixedStep;
    return !endedInSliver && !wasCutShort;
  }
}
