import type { KeptResults } from "../backends/gpu/runtime/kept.js";
import { allIndices, indicesWhere } from "../job/indices.js";
import { gather } from "../job/inputs.js";
import type { LiveMembers } from "../job/live-members.js";
import { Outcome } from "../job/outcome.js";
import { PRECISIONS } from "../job/precision.js";
import { RECORD, outcomeOf, refuse, type Results } from "../job/results.js";
import type { GpuRunner } from "../schedule/gpu/runner.js";
import { Queue } from "../schedule/queue.js";
import type { Run } from "../schedule/run.js";
import { HOST } from "../tuning/scheduling.js";
import { Auditor } from "./audit.js";
import type { Audit } from "./findings.js";
import { movedNote } from "./notes.js";
import { ResultStore } from "./result-store.js";
import { PrecisionSolver } from "./solve-in-precision.js";

/** A level is an index in PRECISIONS. */
const F64 = PRECISIONS.indexOf("f64");
/** The level of a member that is not to be solved. */
const LEFT_OUT = PRECISIONS.length;

/** Paired f32 has f32's range and is no faster, so these send a member straight to the CPU. */
const BEYOND_THE_GPU: readonly Outcome[] = [
  Outcome.OutOfRange,
  Outcome.Stalled,
  Outcome.MaxSteps,
  Outcome.Device,
];

/** No precision changes these. */
const FINAL: readonly Outcome[] = [Outcome.Ok, Outcome.BadInput, Outcome.NegativeStart];

function levelAfter(level: number, outcome: Outcome): number {
  return BEYOND_THE_GPU.includes(outcome) ? F64 : level + 1;
}

/**
 * Takes each member up the ladder of precision until a rung solves it or none is left. On every
 * rung a member starts again from its initial state, so its result owes nothing to a lower
 * precision or to any other member.
 */
export class Ladder {
  readonly results: Results;
  audit: Audit | undefined;
  private readonly store: ResultStore;
  private readonly solver: PrecisionSolver;
  /** Where each member is to be solved next, or was solved last. */
  private readonly levels: Uint8Array;

  constructor(
    private readonly run: Run,
    gpu: GpuRunner | undefined,
    /** The buffers of results that stay on the device, if they do. */
    kept: KeptResults | undefined,
  ) {
    const { inputs, settings } = run;
    const lowestAskedFor =
      settings.precision === "auto" ? 0 : PRECISIONS.indexOf(settings.precision);
    this.solver = new PrecisionSolver(run, gpu);
    this.store = new ResultStore(run, kept);
    this.results = this.store.results;
    this.levels = new Uint8Array(inputs.count).fill(gpu ? lowestAskedFor : F64);
  }

  /** Fills `results` and `audit`. A live ensemble goes on from where its members were `before`. */
  async climb(before: LiveMembers | undefined): Promise<void> {
    const { run, levels } = this;
    await this.touchRecords();
    const everyone = allIndices(run.inputs.count);
    const auditor = run.settings.audit ? new Auditor(run, this.solver, this.store) : undefined;
    if (before) this.goOnFrom(before);
    for (let level = 0; level < PRECISIONS.length; level++) {
      await run.yieldToHost();
      const members = indicesWhere(everyone, (member) => levels[member] === level);
      if (members.length === 0) continue;
      await run.yieldToHost();
      await this.solveAt(level, members);
      await run.yieldToHost();
      if (auditor) await this.auditAt(level, members, auditor);
      await run.yieldToHost();
      const moved = level < F64 ? this.moveUp(level, members) : 0;
      run.settled += members.length - moved;
    }
    if (!auditor) return;
    await run.auditing(() => auditor.settle());
    this.audit = auditor.findings;
  }

  /** The first touch of new memory is slow, so it is spread over tasks. */
  private async touchRecords(): Promise<void> {
    const { records } = this.results;
    for (let start = 0; start < records.length; start += HOST.wordsPerTask) {
      records.fill(0, start, start + HOST.wordsPerTask);
      await this.run.yieldToHost();
    }
  }

  /** Live members stay as high as they were, and those that failed stay out. */
  private goOnFrom(before: LiveMembers): void {
    const { levels } = this;
    for (let member = 0; member < levels.length; member++) {
      if (before.passOn(member, this.results)) {
        const lastLevel = before.results.records[member * RECORD.end + RECORD.precision];
        levels[member] = Math.max(levels[member], lastLevel);
      } else {
        levels[member] = LEFT_OUT;
        this.run.settled++;
      }
    }
  }

  private async solveAt(level: number, members: Uint32Array): Promise<void> {
    const { store, solver } = this;
    const { job, inputs } = this.run;
    if (level < F64 || !store.staysOnDevice)
      return solver.solve(job, PRECISIONS[level], new Queue(inputs, this.results, members));
    store.replace(
      members,
      await solver.solveInF64({ ...job, isCheck: true }, gather(inputs, members)),
    );
  }

  /** If the device is found wrong, none of the level's members stays ok. */
  private async auditAt(level: number, members: Uint32Array, auditor: Auditor): Promise<void> {
    const { run, results } = this;
    const precision = PRECISIONS[level];
    const ok = indicesWhere(members, (member) => outcomeOf(results, member) === Outcome.Ok);
    const passed = await run.auditing(() => auditor.check(ok, precision));
    if (!passed) refuse(results, run.inputs, ok, Outcome.FailedAudit, precision);
  }

  /** Sends on the members that a higher precision may help, says so, and counts them. */
  private moveUp(level: number, members: Uint32Array): number {
    const { run, results } = this;
    const isForced = run.settings.precision !== "auto";
    const counts = new Map<Outcome, number>();
    for (let i = 0; i < members.length; i++) {
      const member = members[i];
      const outcome = outcomeOf(results, member);
      if (FINAL.includes(outcome)) continue;
      if (isForced && outcome !== Outcome.Device) continue;
      this.levels[member] = levelAfter(level, outcome);
      results.records[member * RECORD.end + RECORD.movedBy] = outcome;
      counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
    }
    let moved = 0;
    for (const [outcome, count] of counts) {
      const destination = PRECISIONS[levelAfter(level, outcome)];
      run.notes.add(movedNote(count, PRECISIONS[level], destination, outcome));
      moved += count;
    }
    return moved;
  }
}
