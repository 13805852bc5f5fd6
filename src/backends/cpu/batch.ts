import type { AssignedState } from "../../model/system/event-programs.js";
import { LEAST_ATOL } from "../../tuning/accuracy.js";
import { CONVERGENCE, DIVERGENCE } from "../../tuning/sweeps.js";
import {
  Breach,
  Ending,
  Report,
  TERM,
  TRAIT,
  type Batch,
  type BatchSettings,
  type Plan,
  type Start,
} from "../interface.js";
import type { Phases } from "./kernels/emit-attempt.js";
import {
  BANK_ATOL,
  NORMS,
  NUMBER,
  ROW,
  SETTINGS,
  bankRow,
  rowAddress,
  rowIndex,
  type Layout,
} from "./kernels/layout.js";
import { instantiate, type CpuProgram, type StandIns } from "./program.js";
import { HistoryReader } from "./saved-values.js";

const { sweepTolerance, leastRemainder, mostRemainder } = CONVERGENCE;
const { extraSweeps, persistentSweeps, patientSweeps, wildRate, hopelessRate } = DIVERGENCE;

/**
 * The CPU back end. A core gains nothing from taking members in turns, so it has one slot, which
 * stays in its cache.
 */
export class CpuBatch implements Batch {
  readonly slots = 1;
  private readonly layout: Layout;
  private readonly memory: Float64Array;
  private readonly phases: readonly Phases[];
  private readonly history: HistoryReader;
  private readonly watched: HistoryReader;
  private readonly lastReport = new Report();

  constructor(
    private readonly program: CpuProgram,
    private readonly settings: BatchSettings & StandIns,
  ) {
    const { numbers, phases } = instantiate(program, settings);
    this.layout = program.layout;
    this.memory = numbers;
    this.phases = phases;
    this.history = new HistoryReader(numbers, program.layout, settings.sampled);
    this.watched = new HistoryReader(numbers, program.layout, program.watched);
    const ownSettings = numbers.subarray(program.layout.settings / NUMBER);
    ownSettings[SETTINGS.atolShare] = settings.atolShare;
    ownSettings[SETTINGS.headroom] = settings.atolShare > 0 ? Infinity : 0;
  }

  load(_slot: number, { y, atol, traits }: Start, terms?: Float64Array): void {
    const { layout, memory } = this;
    const m = y.length;
    const state = rowIndex(layout, bankRow(0));
    const tolerance = rowIndex(layout, bankRow(0) + BANK_ATOL);
    const least = rowIndex(layout, ROW.least);
    const regrows = rowIndex(layout, ROW.regrows);
    // With an odd number of states, a row's spare lane holds a state that stays zero.
    for (let i = 0; i < layout.row / NUMBER; i++) {
      const own = i < m ? traits[i] : 0;
      memory[state + i] = i < m ? y[i] : 0;
      memory[tolerance + i] = i < m ? atol[i] : 1;
      memory[least + i] = own & TRAIT.nonNegative ? 0 : -Infinity;
      memory[regrows + i] = own & TRAIT.regrows ? 1 : 0;
    }
    if (!terms) return;
    for (let from = TERM.differences * m, degree = 1; from < terms.length; from += m, degree++)
      memory.set(terms.subarray(from, from + m), rowIndex(layout, bankRow(0) + degree));
  }

  setConstants(_slot: number, constants: Float64Array): void {
    this.memory.set(constants, this.layout.constants / NUMBER);
  }

  output(_slot: number, plan: Plan, values: Float64Array, offset: number): boolean {
    this.history.interpolate(plan, values, offset);
    return true;
  }

  readTerms(
    _slot: number,
    plan: Plan,
    degree: number,
    values: Float64Array,
    offset: number,
  ): boolean {
    this.history.copyTerms(plan.bank, degree, values, offset);
    return true;
  }

  rewind(_slot: number, plan: Plan): boolean {
    this.history.rewind(plan);
    return true;
  }

  readStates(_slot: number, plan: Plan, states: Uint32Array, values: Float64Array): boolean {
    this.history.interpolate(plan, values, 0, states);
    return true;
  }

  writeStates(
    _slot: number,
    { bank }: Plan,
    states: readonly AssignedState[],
    values: Float64Array,
  ): boolean {
    const { layout, memory } = this;
    for (const [i, { state }] of states.entries()) {
      if (Number.isNaN(values[i])) continue;
      const at = rowIndex(layout, bankRow(bank)) + state;
      const atol = rowIndex(layout, bankRow(bank) + BANK_ATOL) + state;
      const regrows = memory[rowIndex(layout, ROW.regrows) + state] === 1;
      const fall = Math.abs(values[i] / memory[at]);
      if (regrows && fall > 0 && fall < 1) memory[atol] *= fall;
      const own = this.settings.atolShare * Math.abs(values[i]);
      memory[atol] = Math.max(memory[atol], own, LEAST_ATOL.f64);
      memory[at] = values[i];
    }
    return true;
  }

  /** With one slot there is nothing to wait for, so an attempt is made as soon as it is planned. */
  plan(_slot: number, plan: Plan): void {
    const { memory, lastReport: report } = this;
    const { scheme, h } = plan;
    const phases = this.phases[scheme.index];
    const bank = this.#bankAddress(plan.bank);
    const settings = this.layout.settings / NUMBER;
    const norms = this.layout.norms / NUMBER;

    clear(report, scheme.starter);
    memory[settings + SETTINGS.h] = h;
    memory[settings + SETTINGS.bank] = plan.bank;
    memory[settings + SETTINGS.mostRaise] = plan.leavesNegatives ? 0 : Infinity;
    phases.open(bank, this.program.points[plan.history.index], plan.ratio, h, plan.from, plan.to);
    report.pivotGrowth = memory[norms + NORMS.pivotGrowth];
    report.pivotCancellation = memory[norms + NORMS.pivotCancellation];

    if (report.pivotCancellation === Infinity) report.ending = Ending.Singular;
    else if (Number.isNaN(report.pivotCancellation)) report.ending = Ending.NotFinite;
    else report.ending = this.#sweepUntilDone(plan, bank);

    // A starter that failed goes on for its speed, which tells the controller how far to shrink it.
    // That needs f(t₀, y₀), which a sweep evaluates.
    const hasSpeed = scheme.starter && report.sweeps > 0;
    if (report.ending !== Ending.Converged && !hasSpeed) return;
    report.error = phases.close(bank, this.#bankAddress(1 - plan.bank), this.settings.rtol);
    report.highDifference = memory[norms + NORMS.highDifference];
    if (memory[norms + NORMS.undershoot] > 0) report.breach = Breach.Negative;
    report.speed = memory[norms + NORMS.speed];
    if (scheme.starter) {
      report.startStiffness = memory[norms + NORMS.startStiffness];
    } else {
      report.lowDifference = memory[norms + NORMS.lowDifference];
    }
  }

  attempt(): void {}

  report(): Report {
    return this.lastReport;
  }

  readWatched(_slot: number, degree: number, terms: Float64Array): void {
    const spare = 1 - this.memory[this.layout.settings / NUMBER + SETTINGS.bank];
    this.watched.copyTerms(spare, degree, terms, 0);
  }

  #bankAddress(bank: number): number {
    return rowAddress(this.layout, bankRow(bank));
  }

  /** Sweeps until they converge or are given up, and reports their number and rate. */
  #sweepUntilDone({ scheme, h, expectedRate, strictness }: Plan, bank: number): Ending {
    const { lastReport: report } = this;
    const { rtol, persistent } = this.settings;
    const phases = this.phases[scheme.index];
    const mostSweeps = persistent ? persistentSweeps : scheme.order + extraSweeps;
    let lastCorrection = 0;
    for (let sweeps = 1; ; sweeps++) {
      const correction = phases.sweep(bank, h, rtol) / strictness;
      const rate = sweeps === 1 ? expectedRate : correction / lastCorrection;
      lastCorrection = correction;
      report.sweeps = sweeps;
      report.rate = Math.min(rate, 1);
      if (!Number.isFinite(correction)) return Ending.NotFinite;

      const remainingError = remainderFactor(rate) * correction;
      if (remainingError <= sweepTolerance) return Ending.Converged;
      if (sweeps === mostSweeps) return Ending.Diverged;

      if (persistent || sweeps < patientSweeps) continue;
      if (rate > wildRate) return Ending.Diverged;

      // Sweeps that will converge can stall at first, and for longer at a higher order.
      const mayBeStalling = sweeps < scheme.order - 2;
      if (mayBeStalling) continue;
      if (rate > hopelessRate) return Ending.Diverged;
      if (isTooSlow(remainingError, rate, mostSweeps - sweeps)) return Ending.Diverged;
    }
  }
}

/** Leaves NaN in what the attempt has yet to measure, and 0 in what does not apply to it. */
function clear(report: Report, starter: boolean): void {
  report.breach = Breach.None;
  report.sweeps = 0;
  report.rate = NaN;
  report.error = NaN;
  report.highDifference = NaN;
  report.lowDifference = starter ? 0 : NaN;
  report.speed = NaN;
  report.startStiffness = starter ? NaN : 0;
  report.roundingError = 0;
}

/** What all further corrections add up to, as a multiple of the last: rate + rate² + …, bounded. */
function remainderFactor(rate: number): number {
  if (!(rate < 1)) return mostRemainder;
  return Math.min(Math.max(rate / (1 - rate), leastRemainder), mostRemainder);
}

/** Whether an error that falls at this rate is still too large after the sweeps that are left. */
function isTooSlow(error: number, rate: number, sweepsLeft: number): boolean {
  let errorAtEnd = error;
  for (let i = 0; i < sweepsLeft && errorAtEnd > sweepTolerance; i++) errorAtEnd *= rate;
  return errorAtEnd > sweepTolerance;
}
