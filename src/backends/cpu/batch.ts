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
  ROW,
  SETTINGS,
  bankRow,
  rowAddress,
  rowIndex,
  type Layout,
} from "./kernels/layout.js";
import { LANES, NUMBER } from "./kernels/sizes.js";
import { LONGEST_LIST, sideOffset } from "./linear/sides.js";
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
  /** Its regions `settings` and `norms`. */
  private readonly inputs: Float64Array;
  private readonly norms: Float64Array;
  /** The address of each bank. */
  private readonly banks: readonly number[];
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
    this.inputs = numbers.subarray(program.layout.settings / NUMBER);
    this.norms = numbers.subarray(program.layout.norms / NUMBER);
    this.banks = [0, 1].map((bank) => rowAddress(program.layout, bankRow(bank)));
    this.inputs[SETTINGS.rtol] = settings.rtol;
    this.inputs[SETTINGS.atolShare] = settings.atolShare;
    this.inputs[SETTINGS.headroom] = settings.atolShare > 0 ? Infinity : 0;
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
    if (m % LANES !== 0) this.#clearSides(m);
    if (!terms) return;
    const differences = terms.subarray(TERM.differences * m);
    for (let degree = 1; degree * m <= differences.length; degree++) {
      const ofDegree = differences.subarray((degree - 1) * m, degree * m);
      memory.set(ofDegree, rowIndex(layout, bankRow(0) + degree));
    }
  }

  setConstants(_slot: number, constants: Float64Array): void {
    const { memory } = this;
    const first = this.layout.constants / NUMBER;
    for (let i = 0; i < constants.length; i++) {
      memory[first + LANES * i] = constants[i];
      memory[first + LANES * i + 1] = constants[i];
    }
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
    const { inputs, norms, banks, lastReport: report } = this;
    const { scheme, bank } = plan;
    const phases = this.phases[scheme.index];

    clear(report, scheme.starter);
    inputs[SETTINGS.mostRaise] = plan.leavesNegatives ? 0 : Infinity;
    inputs[SETTINGS.bank] = bank;
    inputs[SETTINGS.h] = plan.h;
    inputs[SETTINGS.ratio] = plan.ratio;
    inputs[SETTINGS.from] = plan.from;
    inputs[SETTINGS.to] = plan.to;
    phases.open(banks[bank], this.program.points[plan.history.index]);
    report.pivotGrowth = norms[NORMS.pivotGrowth];
    report.pivotCancellation = norms[NORMS.pivotCancellation];

    if (report.pivotCancellation === Infinity) report.ending = Ending.Singular;
    else if (Number.isNaN(report.pivotCancellation)) report.ending = Ending.NotFinite;
    else report.ending = this.#sweepUntilDone(plan);

    // A starter that failed goes on for its speed, which tells the controller how far to shrink it.
    // That needs f(t₀, y₀), which a sweep evaluates.
    const hasSpeed = scheme.starter && report.sweeps > 0;
    if (report.ending !== Ending.Converged && !hasSpeed) return;
    phases.close(banks[bank], banks[1 - bank]);
    report.error = norms[NORMS.error];
    report.highDifference = norms[NORMS.highDifference];
    if (norms[NORMS.undershoot] > 0) report.breach = Breach.Negative;
    report.speed = norms[NORMS.speed];
    if (scheme.starter) {
      report.startStiffness = norms[NORMS.startStiffness];
    } else {
      report.lowDifference = norms[NORMS.lowDifference];
    }
  }

  attempt(): void {}

  report(): Report {
    return this.lastReport;
  }

  readWatched(_slot: number, degree: number, terms: Float64Array): void {
    const spare = 1 - this.inputs[SETTINGS.bank];
    this.watched.copyTerms(spare, degree, terms, 0);
  }

  /** No solve writes the spare state's list, so a NaN that one member left there would stay. */
  #clearSides(state: number): void {
    const { sides, lists } = this.layout;
    for (let place = 0; place < LONGEST_LIST; place++)
      this.memory[(sides + sideOffset(lists, state, place)) / NUMBER] = 0;
  }

  /** Sweeps until they converge or are given up, and reports their number and rate. */
  #sweepUntilDone({ scheme, bank, expectedRate, strictness }: Plan): Ending {
    const { lastReport: report } = this;
    const { persistent } = this.settings;
    const phases = this.phases[scheme.index];
    const mostSweeps = persistent ? persistentSweeps : scheme.order + extraSweeps;
    let lastCorrection = 0;
    for (let sweeps = 1; ; sweeps++) {
      phases.sweep(this.banks[bank]);
      const correction = this.norms[NORMS.correction] / strictness;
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
