// Keeps the modes of each member's locked conditions true to its state.
import type { Start } from "../backends/interface.js";
import type { Job } from "../job/job.js";
import { Outcome } from "../job/outcome.js";
import type { MemberState } from "../member/state.js";
import { RangeEvaluator, Ranges } from "../model/expressions/interval.js";
import { sliverAt } from "../timeline/resolution.js";
import { CONDITIONS } from "../tuning/safeguards.js";
import { Crossings } from "./crossings.js";
import { Modes } from "./modes.js";
import { Slides } from "./slides.js";
import type { Trial } from "./trial.js";

/** Keeps the slope of a layer finite. */
const THINNEST_LAYER = 1e-300;

/** An event's firing. */
export interface Jump {
  readonly event: number;
  /** The whole state, as far as the event and the conditions need it. */
  readonly y: Float64Array;
  /** How fast each gap changes, where the event could turn that round, and else 0. */
  ratesOfGaps(): Float64Array;
  make(): void;
}

export class Conditions {
  private readonly modes: Modes;
  private readonly gaps: RangeEvaluator;
  private readonly crossings: Crossings;
  /** For each slot: the watched states where its member stands. */
  private readonly states: Float64Array;
  /** For each slot: how often each condition has changed since it last cleared its tolerance. */
  private readonly changes: Float64Array;
  /**
   * For each slot: the tolerance of the gap of each condition that has changed, until it clears
   * that.
   */
  private readonly blurs: Float64Array;
  private readonly y: Ranges;

  constructor(
    private readonly job: Job,
    private readonly trial: Trial,
    slots: number,
  ) {
    const { borders } = job;
    this.modes = new Modes(borders);
    this.gaps = new RangeEvaluator(borders.conditions.program);
    const slides = new Slides(borders, trial, this.modes, this.gaps);
    this.crossings = new Crossings(trial, this.modes, this.gaps, slides);
    this.states = new Float64Array(slots * borders.states.length);
    this.changes = new Float64Array(slots * this.modes.count);
    this.blurs = new Float64Array(slots * this.modes.count);
    this.y = new Ranges(job.states);
  }

  /** Takes up a new member. A live one may have brought its modes, and otherwise they are set. */
  begin(member: MemberState, { y, atol }: Start, hasModes: boolean): void {
    const modes = this.#modesOf(member);
    this.#rowOf(this.changes, member).fill(0);
    this.#rowOf(this.blurs, member).fill(0);
    this.#keepStates(member, y);
    member.chatteredAt = member.spanStart;
    if (hasModes) return this.#blurAll(member, y, atol);
    // An outer condition's gap reads the modes of the inner ones, unless all are unlocked.
    modes.areUnlocked = true;
    let gaps = this.#gapsAhead(member);
    for (let k = 0; k < modes.count; k++) {
      modes.lock(k, gaps[k]);
      if (modes.isSegment(k)) gaps = this.#gapsAhead(member);
    }
    modes.areUnlocked = false;
  }

  /**
   * Before a new piece: changes the modes that a jump in time, or another mode, has made untrue.
   */
  settle(member: MemberState): void {
    const modes = this.#modesOf(member);
    const blurs = this.#rowOf(this.blurs, member);
    modes.areUnlocked = false;
    let gaps = this.#gapsAhead(member);
    for (let k = 0; k < modes.count; k++) {
      // One that has changed may still stand on its border, where rounding could change it back.
      if (!(modes.margin(k, gaps[k]) < -blurs[k])) continue;
      modes.lock(k, gaps[k]);
      gaps = this.#gapsAhead(member);
    }
  }

  /** Copies the watched states where the member stands, which its modes are true to, into `y`. */
  copyStates({ slot }: MemberState, y: Float64Array): void {
    const watched = this.job.borders.states;
    for (let i = 0; i < watched.length; i++) y[watched[i]] = this.states[slot * watched.length + i];
  }

  /**
   * Keeps the modes true across `jump`, in which an event changes `y` or the parameters. A member
   * that it turns round on a border counts as on the side that it now heads for. Otherwise a ball
   * whose bounce is too brief to be seen would fall through its floor.
   */
  across(member: MemberState, { event, y, ratesOfGaps, make }: Jump): void {
    const modes = this.#modesOf(member);
    const blurs = this.#rowOf(this.blurs, member);
    const before = this.#gapsAhead(member).slice();
    const ratesBefore = ratesOfGaps();
    make();
    this.#keepStates(member, y);
    for (const [k, border] of this.job.borders.conditions.each.entries()) {
      const gap = this.#gapsAhead(member)[k];
      const isOnBorder = Math.abs(gap) <= blurs[k];
      const rate = isOnBorder ? ratesOfGaps()[k] : 0;
      if (rate * ratesBefore[k] < 0) {
        // It was found to cross one way while it moved the other: rounding is all that is left.
        const isLost = border.event === event && modes.margin(k, ratesBefore[k]) < 0;
        if (isLost) member.fail(Outcome.PileUp, event);
        modes.lock(k, rate);
      } else if (gap !== before[k]) {
        if (!modes.slides(k) || modes.margin(k, gap) < 0) modes.lock(k, gap);
        if (!isOnBorder) blurs[k] = 0;
      }
    }
  }

  /**
   * After an attempt that was not finite. A condition may be what guards a logarithm or a division.
   */
  unlockIfStuck(member: MemberState): void {
    const modes = this.#modesOf(member);
    if (modes.areUnlocked || member.rejectionsInRow < CONDITIONS.notFiniteBeforeUnlocking) return;
    modes.areUnlocked = true;
    member.hasNewModes = true;
  }

  slides(member: MemberState): boolean {
    return this.#modesOf(member).slideAnywhere;
  }

  /** The first place in the trial that is past a change, if it has one. */
  firstChange(member: MemberState): number | undefined {
    this.#modesOf(member);
    return this.crossings.first();
  }

  /** Notes that the member has come to the end of the trial. */
  pass(member: MemberState): void {
    this.#noteClearances(member, 0);
    this.#moveTo(member, 0);
  }

  /** Notes that it has come to the place that `firstChange` gave, and changes the modes there. */
  cross(member: MemberState, x: number): void {
    const { trial, modes } = this;
    this.#noteClearances(member, (trial.start + x) / 2);
    this.#moveTo(member, x);
    const changes = this.#rowOf(this.changes, member);
    const blurs = this.#rowOf(this.blurs, member);
    const changed = this.crossings.changesAt(x);
    const { low, high } = trial.around(this.gaps, x, 1 / 2);
    const withTheirLayer = new Set<number>();
    for (const { k, gap, side } of changed) {
      const name = this.job.borders.conditions.names[k];
      const layer = modes.sharingLayerWith(k);
      // A table that is continuous cannot drive a member back from both sides of a point.
      const { table, event } = this.job.borders.conditions.each[k];
      if (!table || table.coefficients.length === 1) changes[k]++;
      for (const other of [k, ...layer]) blurs[other] = high[other] - low[other];
      if (withTheirLayer.has(k)) continue;

      const startsSliding =
        changes[k] >= CONDITIONS.changesBeforeSliding && layer.length > 0 && !modes.slides(k);
      if (startsSliding || modes.slides(k)) for (const other of layer) withTheirLayer.add(other);
      if (startsSliding) {
        modes.slide(k, Math.max(blurs[k], THINNEST_LAYER));
        member.slidAlong = name + 1;
      } else if (side !== 0) {
        modes.leaveLayer(k, side);
      } else {
        modes.lock(k, gap);
      }
      if (changes[k] < CONDITIONS.mostChanges) continue;
      changes.set(changes.map((count) => Math.min(count, CONDITIONS.changesBeforeSliding)));
      if (this.#makesHeadway(member)) continue;
      if (event < 0) member.fail(Outcome.Chattering, name);
      else member.fail(Outcome.PileUp, event);
    }
  }

  /** Any of a live member's conditions may have changed just before its last call ended. */
  #blurAll(member: MemberState, y: Float64Array, atol: Float64Array): void {
    const { borders, rtol, slack } = this.job;
    for (const state of borders.states) {
      const room = (slack * (atol[state] + rtol * Math.abs(y[state]))) / 2;
      this.y.set(state, y[state] - room, y[state] + room);
    }
    const { low, high } = this.gaps.evaluate(
      member.spanStart,
      member.spanStart,
      member.parameters,
      this.y,
    );
    this.#rowOf(this.blurs, member).set(high.map((value, k) => value - low[k] || 0));
  }

  /** Whether, at the pace of its latest changes, the member would get to its end. */
  #makesHeadway(member: MemberState): boolean {
    const { time } = member;
    const withinReach = Math.abs(time - member.chatteredAt) * CONDITIONS.mostRoundsLeft;
    member.chatteredAt = time;
    return withinReach >= Math.abs(member.spanEnd - time);
  }

  /**
   * Forgets the changes of the conditions that are clear of their borders at x, or slide steadily.
   */
  #noteClearances(member: MemberState, x: number): void {
    const { modes } = this;
    const changes = this.#rowOf(this.changes, member);
    const blurs = this.#rowOf(this.blurs, member);
    if (!changes.some(Boolean) && !blurs.some(Boolean)) return;
    const { low, high } = this.trial.around(this.gaps, x, 1);
    const isSettled = member.stepsInPiece >= CONDITIONS.settledSteps;
    for (let k = 0; k < modes.count; k++) {
      const isClear = !modes.slides(k) && modes.margin(k, low[k], high[k]) > 0;
      if (isClear) blurs[k] = 0;
      if (isClear || (modes.slides(k) && isSettled)) changes[k] = 0;
    }
  }

  #moveTo(member: MemberState, x: number): void {
    this.modes.keepLayers();
    this.trial.step.evaluate(x, this.y.low);
    this.#keepStates(member, this.y.low);
  }

  #keepStates({ slot }: MemberState, y: ArrayLike<number>): void {
    const watched = this.job.borders.states;
    for (let i = 0; i < watched.length; i++) this.states[slot * watched.length + i] = y[watched[i]];
  }

  /** The gaps where the member stands, just inside the piece that lies ahead. */
  #gapsAhead({ slot, parameters, pieceEnd, direction }: MemberState): number[] {
    const time = pieceEnd + direction * sliverAt(pieceEnd);
    const watched = this.job.borders.states;
    for (let i = 0; i < watched.length; i++) {
      const value = this.states[slot * watched.length + i];
      this.y.set(watched[i], value, value);
    }
    return this.gaps.evaluate(time, time, parameters, this.y).low;
  }

  #modesOf(member: MemberState): Modes {
    this.modes.values = member.parameters;
    return this.modes;
  }

  #rowOf(table: Float64Array, { slot }: MemberState): Float64Array {
    const { count } = this.modes;
    return table.subarray(slot * count, (slot + 1) * count);
  }
}
