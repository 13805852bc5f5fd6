import type { Pattern } from "../../model/system/elimination.js";
import type { System } from "../../model/system/system.js";
import { CONVERGENCE, DIVERGENCE } from "../../tuning/sweeps.js";
import { Report, Ending, TERM, type Batch, type BatchSettings, type Plan } from "../interface.js";
import { memoryOf } from "./wasm/assembler.js";
import type { Phases } from "./kernels/emit-attempt.js";
import { BANK, CELL, NORMS, NUMBER, type Layout } from "./layout.js";
import { denseSolver } from "./linear/lu-dense.js";
import { functionCode } from "./kernels/function-code.js";

const { sweepTolerance, leastRemainder, mostRemainder } = CONVERGENCE;
const { extraSweeps, persistentSweeps, patientSweeps, wildRate, hopelessRate } = DIVERGENCE;

/** A model and its schemes, compiled. It can be sent to a worker. */
export interface CpuProgram {
  readonly layout: Layout;
  readonly bytes: number;
  readonly constants: number;
  readonly model: WebAssembly.Module;
  readonly method: WebAssembly.Module;
  /** The address of each scheme's points. */
  readonly points: readonly number[];
  /** The Jacobian's entries; none for a model that is a function, whose Jacobian is dense. */
  readonly pattern: Pattern | undefined;
}

export interface CpuSettings extends BatchSettings {
  readonly pivoted: boolean;
  readonly functions: System["functions"];
}

/** The CPU back end. A core gains nothing from taking members in turns, so it has one slot, which stays in its cache. */
export class CpuBatch implements Batch {
  readonly slots = 1;
  private readonly layout: Layout;
  private readonly memory: Float64Array;
  private readonly phases: readonly Phases[];
  private readonly last = new Report();

  constructor(
    private readonly program: CpuProgram,
    private readonly settings: CpuSettings,
  ) {
    const { layout } = program;
    const memory = memoryOf(program.bytes);
    this.layout = layout;
    this.memory = new Float64Array(memory.buffer);
    const model = {
      ...new WebAssembly.Instance(program.model, {
        env: { memory },
        Math: Math as unknown as WebAssembly.ModuleImports,
      }).exports,
      ...(settings.functions &&
        functionCode(settings.functions, this.memory, layout, program.constants)),
      ...(settings.pivoted && denseSolver(this.memory, layout, program.pattern)),
    };
    const method = new WebAssembly.Instance(program.method, {
      env: { memory },
      model: model as WebAssembly.ModuleImports,
    }).exports;
    this.phases = program.points.map(
      (_, i) =>
        ({
          open: method[`open${i}`],
          sweep: method[`sweep${i}`],
          close: method[`close${i}`],
        }) as Phases,
    );
  }

  load(_slot: number, y: Float64Array, atol: Float64Array, terms?: Float64Array): void {
    // With an odd number of states, the last cell's spare lane holds a state that stays zero.
    for (let i = 0; i < 2 * this.layout.cellCount; i++) {
      const cell = this.cellOf(i);
      this.memory[cell + CELL.banks / NUMBER] = i < y.length ? y[i] : 0;
      this.memory[cell + CELL.atol / NUMBER] = i < y.length ? atol[i] : 1;
      for (
        let j = 1, at = TERM.differences * y.length + i;
        terms && i < y.length && at < terms.length;
        j++, at += y.length
      ) {
        this.memory[cell + CELL.banks / NUMBER + 2 * j] = terms[at];
      }
    }
  }

  setConstants(_slot: number, constants: Float64Array): void {
    this.memory.set(constants, this.layout.constants / NUMBER);
  }

  output(
    _slot: number,
    { bank, history, outputAt }: Plan,
    values: Float64Array,
    offset: number,
  ): boolean {
    const degree = outputAt === 0 ? 0 : history.order;
    const { sampled } = this.settings;
    for (let i = 0; i < sampled.length; i++) {
      const terms = this.cellOf(sampled[i]) + (CELL.banks + bank * BANK) / NUMBER;
      let value = this.memory[terms + 2 * degree];
      for (let j = degree - 1; j >= 0; j--)
        value = this.memory[terms + 2 * j] + (outputAt - history.points[j]) * value;
      values[offset + i] = value;
    }
    return true;
  }

  readTerms(
    _slot: number,
    { bank }: Plan,
    degree: number,
    values: Float64Array,
    offset: number,
  ): boolean {
    const { sampled } = this.settings;
    for (let i = 0; i < sampled.length; i++) {
      const terms = this.cellOf(sampled[i]) + (CELL.banks + bank * BANK) / NUMBER;
      values[offset + i] = this.memory[terms];
      values[offset + TERM.drift * sampled.length + i] = 0;
      for (let j = 1; j <= degree; j++)
        values[offset + (TERM.differences + j - 1) * sampled.length + i] =
          this.memory[terms + 2 * j];
    }
    return true;
  }

  /** With one slot there is nothing to wait for, so the attempt is made as soon as it is planned. */
  plan(_slot: number, plan: Plan): void {
    const { layout, memory, last: report } = this;
    const { scheme, h } = plan;
    const bank = layout.cells + CELL.banks + plan.bank * BANK;
    const norms = layout.norms / NUMBER;
    const phases = this.phases[scheme.index];
    phases.open(bank, this.program.points[plan.history.index], plan.ratio, h, plan.from, plan.to);
    report.pivotGrowth = memory[norms + NORMS.growth];
    report.pivotCancellation = memory[norms + NORMS.cancellation];
    report.roundingError = report.sweeps = 0;
    if (report.pivotCancellation < Infinity) report.ending = this.sweep(plan, bank);
    else report.ending = report.pivotCancellation === Infinity ? Ending.Singular : Ending.NotFinite;
    if (report.ending !== Ending.Converged && !scheme.starter) return;
    report.error = phases.close(
      bank,
      layout.cells + CELL.banks + (1 - plan.bank) * BANK,
      h,
      this.settings.rtol,
    );
    report.highDifference = memory[norms + NORMS.rough];
    report.lowDifference = report.startStiffness = memory[norms + NORMS.lower];
    report.startSpeed = memory[norms + NORMS.speed];
  }

  attempt(): void {}

  report(): Report {
    return this.last;
  }

  private cellOf(state: number): number {
    return (this.layout.cells + (state >> 1) * CELL.end) / NUMBER + (state & 1);
  }

  /** Sweeps until they converge or are given up. */
  private sweep({ scheme, h, expectedRate }: Plan, bank: number): Ending {
    const report = this.last;
    const phases = this.phases[scheme.index];
    const most = this.settings.persistent ? persistentSweeps : scheme.order + extraSweeps;
    let rate = expectedRate;
    let previous = 0;
    for (let sweeps = 1; ; sweeps++) {
      const norm = phases.sweep(bank, h, this.settings.rtol);
      if (sweeps > 1) rate = norm / previous;
      report.sweeps = sweeps;
      report.rate = rate;
      if (!(norm < Infinity)) return Ending.NotFinite;
      const remainder =
        rate < 1
          ? Math.min(Math.max(rate / (1 - rate), leastRemainder), mostRemainder)
          : mostRemainder;
      if (remainder * norm <= sweepTolerance) return Ending.Converged;
      if (sweeps === most) return Ending.Diverged;
      if (!this.settings.persistent && sweeps >= patientSweeps) {
        let last = remainder * norm;
        for (let left = most - sweeps; left > 0 && last > sweepTolerance; left--) last *= rate;
        if (
          rate > wildRate ||
          (sweeps + 2 >= scheme.order && (rate > hopelessRate || last > sweepTolerance))
        )
          return Ending.Diverged;
      }
      previous = norm;
    }
  }
}
