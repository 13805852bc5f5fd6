import { TERM, type Batch } from "../backends/interface.js";
import type { Scheme } from "../method/scheme.js";
import { evaluatorOf, type Program } from "../model/expressions/program.js";
import type { Results } from "../job/results.js";
import type { Job, Statistic } from "../job/job.js";
import type { Rung } from "../job/rung.js";
import { hasPassedSave, offsetOfSave, saveIndex, type Recorder } from "./saved-values.js";
import { maximumOver, meanOver, smoothStretches } from "./statistics.js";
import type { MemberState } from "../step/member-state.js";

/** An accepted step whose polynomial was asked for. By the time that it arrives, its member has moved on. */
class Step {
  waiting = false;
  /** The count of accepted steps when one was last looked at. */
  seen = 0;
  /** The visit in which it was asked for. */
  askedIn = 0;
  firstSave = 0;
  endSave = 0;
  h = NaN;
  pieceStart = NaN;
  elapsed = NaN;
  /** The time that the statistics cover. */
  covered = NaN;

  constructor(public scheme: Scheme) {}
}

/**
 * For outputs that are expressions, or statistics over the run. It fetches a step's polynomial, for the states that
 * they use, and evaluates them on that in f64, as finely as each needs.
 */
export class ExpressionRecorder implements Recorder {
  /** Each is made when its slot is first filled, since a GPU has too many to make in one turn. */
  private readonly steps: Step[];
  private readonly statistics: readonly Statistic[];
  /** Each output at x of the step in hand. For a minimum it is negated, so that one search serves both extremes. */
  private readonly functions: readonly ((x: number) => number)[];
  private readonly borders: readonly ((x: number) => number)[][];
  private readonly everyStep: boolean;
  /** For each slot: the terms of its step, and each output's maximum or mean so far. */
  private readonly terms: Float64Array;
  private readonly termsPerSlot: number;
  private readonly totals: Float64Array;
  private readonly y: Float64Array;
  private slot = 0;
  private parameters: Float64Array = new Float64Array(0);

  constructor(
    private readonly job: Job,
    { schemes }: Rung,
    slots: number,
  ) {
    const { sampled, computed = [] } = job.outputs;
    const out = new Float64Array(1);
    this.steps = new Array<Step>(slots);
    this.statistics = computed.map(({ statistic }) => statistic);
    this.everyStep = this.statistics.some((statistic) => statistic !== "value");
    this.termsPerSlot = (TERM.differences + schemes[schemes.length - 1].order) * sampled.length;
    this.terms = new Float64Array(slots * this.termsPerSlot);
    this.totals = new Float64Array(slots * computed.length);
    this.y = new Float64Array(job.states);
    const functionOf = (program: Program, sign: number): ((x: number) => number) => {
      const evaluate = evaluatorOf(program);
      return (x) => {
        evaluate(this.moveTo(x), this.y, this.parameters, out);
        return sign * out[0];
      };
    };
    this.functions = computed.map(({ program, statistic }) =>
      functionOf(program, statistic === "min" ? -1 : 1),
    );
    this.borders = computed.map(({ borders }) => borders.map((border) => functionOf(border, 1)));
  }

  /** The initial state counts as a step of no length. */
  begin(track: MemberState, y: Float64Array, block: Results): void {
    const { slot } = track;
    const step = (this.steps[slot] ??= new Step(track.history));
    this.job.outputs.sampled.forEach(
      (state, i) => (this.terms[slot * this.termsPerSlot + i] = y[state]),
    );
    this.statistics.forEach(
      (statistic, n) =>
        (this.totals[slot * this.statistics.length + n] = statistic === "average" ? 0 : -Infinity),
    );
    step.covered = step.seen = 0;
    this.note(step, track, 0);
    this.evaluate(slot, track, block);
  }

  record(track: MemberState, block: Results, batch: Batch): boolean {
    const { slot } = track;
    const step = this.steps[slot];
    if (step.waiting) {
      if (step.askedIn === track.visit) return !hasPassedSave(this.job, track);
      this.evaluate(slot, track, block);
    }
    const isNew = step.seen !== track.accepted;
    if (!(isNew && this.everyStep) && !hasPassedSave(this.job, track)) return true;
    if (
      track.loading ||
      !batch.readTerms(slot, track, track.history.order, this.terms, slot * this.termsPerSlot)
    )
      return false;
    this.note(step, track, isNew && track.elapsed > 0 ? track.historyH : 0);
    step.seen = track.accepted;
    step.askedIn = track.visit;
    return true;
  }

  isDone(slot: number): boolean {
    return !this.steps[slot].waiting;
  }

  private note(step: Step, track: MemberState, h: number): void {
    step.waiting = true;
    step.scheme = track.history;
    step.h = h;
    step.pieceStart = track.pieceStart;
    step.elapsed = track.direction * track.elapsed;
    step.firstSave = track.saved;
    while (hasPassedSave(this.job, track)) track.saved++;
    step.endSave = track.saved;
  }

  /** Sets `y` to the state at x of the step in hand, and gives the time there. */
  private moveTo(x: number): number {
    const { scheme, h, pieceStart, elapsed } = this.steps[this.slot];
    const { sampled } = this.job.outputs;
    for (let i = 0, at = this.slot * this.termsPerSlot; i < sampled.length; i++, at++) {
      let increment = 0;
      for (let j = x === 0 ? 0 : scheme.order; j > 0; j--)
        increment =
          (increment + this.terms[at + (TERM.differences + j - 1) * sampled.length]) *
          (x - scheme.points[j - 1]);
      this.y[sampled[i]] = this.terms[at] + increment;
    }
    return pieceStart + (elapsed + x * h);
  }

  private maximum(n: number, from: number, to: number, best: number): number {
    const { rtol } = this.job;
    return smoothStretches(this.borders[n], from, to, rtol).reduce(
      (most, [a, b]) => maximumOver(this.functions[n], a, b, most, rtol),
      best,
    );
  }

  private mean(n: number, from: number, to: number): number {
    const { rtol } = this.job;
    let [sum, length] = [0, 0];
    for (const [a, b] of smoothStretches(this.borders[n], from, to, rtol)) {
      sum += (b - a) * meanOver(this.functions[n], a, b, rtol);
      length += b - a;
    }
    return length > 0 ? sum / length : this.functions[n](to);
  }

  private evaluate(slot: number, track: MemberState, { values, witness }: Results): void {
    const { job, statistics, functions, totals } = this;
    const step = this.steps[slot];
    const first = slot * statistics.length;
    this.slot = slot;
    this.parameters = track.parameters;
    step.waiting = false;
    let from = step.h === 0 ? 0 : -step.scheme.advance;
    for (let save = step.firstSave; save <= step.endSave; save++) {
      const time = job.saveTimes?.[saveIndex(job, track.direction, save)] ?? track.spanEnd;
      const to =
        save === step.endSave || step.h === 0
          ? 0
          : Math.max(from, Math.min(0, (time - step.pieceStart - step.elapsed) / step.h));
      const length = Math.abs((to - from) * step.h);
      step.covered += length;
      for (let n = 0; n < statistics.length; n++) {
        if (statistics[n] === "value") {
          if (save < step.endSave) totals[first + n] = functions[n](to);
        } else if (statistics[n] !== "average") {
          totals[first + n] =
            length > 0
              ? this.maximum(n, from, to, totals[first + n])
              : Math.max(totals[first + n], functions[n](to));
        } else if (length > 0) {
          const before = step.covered > length ? totals[first + n] : 0;
          totals[first + n] = before + ((this.mean(n, from, to) - before) * length) / step.covered;
        } else if (step.covered === 0) {
          totals[first + n] = functions[n](to);
        }
        if (save < step.endSave)
          values[offsetOfSave(job, track, save) + n] =
            statistics[n] === "min" ? -totals[first + n] : totals[first + n];
      }
      if (save < step.endSave) {
        this.moveTo(to);
        job.outputs.sampled.forEach(
          (state, i) => (witness[track.member * job.outputs.sampled.length + i] = this.y[state]),
        );
      }
      from = to;
    }
  }
}
