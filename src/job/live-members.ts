import { TERM } from "../backends/interface.js";
import { TIMELINE_MODE } from "../model/safeguards/event-modes.js";
import type { Job } from "./job.js";
import { liveRowOf, rowIn, type LiveRow } from "./live-row.js";
import { Outcome } from "./outcome.js";
import { RECORD, clearValues, outcomeOf, type Results } from "./results.js";

/** The members of a live ensemble between two calls, as the earlier one left them. */
export class LiveMembers {
  private readonly layout: LiveRow;

  constructor(
    private readonly job: Job,
    readonly results: Results,
  ) {
    this.layout = liveRowOf(job);
    // A member that failed has no state at the ensemble's time, until the caller gives it one.
    for (let member = 0; member < results.timeReached.length; member++) {
      if (outcomeOf(results, member) !== Outcome.Ok) this.stateOf(member).fill(NaN);
    }
  }

  /** The state that the member will go on from. */
  stateOf(member: number): Float64Array {
    const start = member * this.layout.end + this.layout.terms;
    return this.results.liveRows.subarray(start, start + this.job.states);
  }

  /** Makes the member's next call begin with a starter. */
  dropHistory(member: number): void {
    this.results.liveRows[member * this.layout.end + this.layout.hasHistory] = 0;
  }

  /** Gives a state a new value, whose scale its default tolerance then starts from. */
  setState(member: number, state: number, value: number): void {
    const row = rowIn(this.results.liveRows, this.layout, member).subarray(this.layout.terms);
    if (row[state] === value) return;
    row[TERM.atol * this.job.states + state] = 0;
    row[state] = value;
    const { events } = this.job;
    if (events) this.#setMode(member, events.firstMode + TIMELINE_MODE.stoppedBy, 0);
  }

  /** Replaces what events have made of a parameter, if they assign it. */
  setParameter(member: number, parameter: number, value: number): void {
    const [, mode] = this.job.events?.modesOfParameters.find(([own]) => own === parameter) ?? [];
    if (mode === undefined) return;
    this.#setMode(member, mode, value);
    this.dropHistory(member);
  }

  #setMode(member: number, mode: number, value: number): void {
    const { layout, job } = this;
    this.results.liveRows[member * layout.end + layout.modes + mode - job.borders.firstMode] =
      value;
  }

  /**
   * Opens the member's results for the next call. False if it has no state to go on from: it then
   * keeps its failure, and is not to be solved.
   */
  passOn(member: number, next: Results): boolean {
    const { results, layout } = this;
    const record = member * RECORD.end;
    next.records[record + RECORD.movedBy] = results.records[record + RECORD.movedBy];
    if (outcomeOf(results, member) === Outcome.Ok) return true;
    if (!this.stateOf(member).some(Number.isNaN)) return true;

    next.records.set(results.records.subarray(record, record + RECORD.saved), record);
    next.timeReached[member] = results.timeReached[member];
    rowIn(next.liveRows, layout, member).set(rowIn(results.liveRows, layout, member));
    clearValues(next, member);
    return false;
  }
}
