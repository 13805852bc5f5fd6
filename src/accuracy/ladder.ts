import { allIndices, indicesWhere } from "../job/indices.js";
import { gather } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import type { LiveMembers } from "../job/live-members.js";
import { Outcome } from "../job/outcome.js";
import { PRECISIONS } from "../job/precision.js";
import { RECORD, outcomeOf, refuse, type Results } from "../job/results.js";
import type { GpuRunner } from "../schedule/gpu/runner.js";
import type { Place } from "../schedule/place.js";
import { Queue } from "../schedule/queue.js";
import type { Run } from "../schedule/run.js";
import { HOST } from "../tuning/scheduling.js";
import { Auditor } from "./audit.js";
import type { Audit } from "./findings.js";
import { HandedOver } from "./handed-over.js";
import { movedNote, pivotedNote } from "./notes.js";
import { ResultStore } from "./result-store.js";
import { PrecisionSolver, refusalOf } from "./solve-in-precision.js";

/** A level is an index in PRECISIONS. */
const F64 = PRECISIONS.indexOf("f64");
/** The level of a member that is not to be solved. */
const LEFT_OUT = PRECISIONS.length;

/**
 * Paired f32 has f32's range and is no faster, so these send a member straight to the CPU. So do
 * the faults of events and tables, which are seldom the arithmetic's.
 */
const BEYOND_THE_GPU: readonly Outcome[] = [
  Outcome.OutOfRange,
  Outcome.Stalled,
  Outcome.MaxSteps,
  Outcome.Device,
  Outcome.OutsideTable,
  Outcome.BadEvent,
  Outcome.EndlessCascade,
  Outcome.PileUp,
  Outcome.TooManyWaiting,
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
  private readonly auditor: Auditor | undefined;
  /** The job of members on the CPU. Values that go to the device need what a check gives. */
  private readonly jobInF64: Job;
  private readonly handedOver: HandedOver;
  /** Where each member is to be solved next, or was solved last. */
  private readonly levels: Uint8Array;

  constructor(
    private readonly run: Run,
    gpu: GpuRunner | undefined,
    place: Place,
  ) {
    const { job, inputs, settings } = run;
    const lowestAskedFor =
      settings.precision === "auto" ? 0 : PRECISIONS.indexOf(settings.precision);
    this.solver = new PrecisionSolver(run, gpu);
    this.store = new ResultStore(run, place);
    this.auditor = settings.audit ? new Auditor(run, this.solver, this.store) : undefined;
    this.jobInF64 = this.store.staysOnDevice ? { ...job, isCheck: true } : job;
    this.handedOver = new HandedOver(run, this.jobInF64);
    this.results = this.store.results;
    this.levels = new Uint8Array(inputs.count).fill(gpu ? lowestAskedFor : F64);
  }

  /** Fills `results` and `audit`. A live ensemble goes on from where its members were `before`. */
  async climb(before: LiveMembers | undefined): Promise<void> {
    await this.#clearRecords();
    if (before) this.#goOnFrom(before);
    try {
      await this.#takeRungs();
    } finally {
      this.handedOver.stop();
      this.auditor?.stop();
    }
  }

  async #takeRungs(): Promise<void> {
    const { run, levels, auditor } = this;
    const everyone = allIndices(run.inputs.count);
    for (let level = 0; level < PRECISIONS.length; level++) {
      await run.yieldToHost();
      const members = indicesWhere(everyone, (member) => levels[member] === level);
      if (members.length === 0) continue;
      await run.yieldToHost();
      const settledBefore = run.settled;
      await (level < F64 ? this.#solveOnDevice(level, members) : this.#solveOnCpu(members));
      await run.yieldToHost();
      const pivoted = this.solver.countPivoted(this.results, members);
      if (pivoted > 0) run.notes.add(pivotedNote(pivoted, PRECISIONS[level]));
      if (auditor) await this.#auditAt(level, members, auditor);
      await run.yieldToHost();
      const moved = level < F64 ? this.#moveUp(level, members) : 0;
      run.settled = settledBefore + members.length - moved;
    }
    if (!auditor) return;
    await run.auditing(() => auditor.settle());
    this.audit = auditor.findings;
  }

  /** The first touch of new memory is slow, so it is spread over tasks. */
  async #clearRecords(): Promise<void> {
    const { records } = this.results;
    for (let start = 0; start < records.length; start += HOST.wordsPerTask) {
      records.fill(0, start, start + HOST.wordsPerTask);
      await this.run.yieldToHost();
    }
  }

  /** Live members stay as high as they were, and those that failed stay out. */
  #goOnFrom(before: LiveMembers): void {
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

  /** Meanwhile the spare cores solve the audit's sample, and the members bound for the CPU. */
  async #solveOnDevice(level: number, members: Uint32Array): Promise<void> {
    const { run, levels, handedOver } = this;
    const precision = PRECISIONS[level];
    const queue = new Queue(run.inputs, this.results, members, (member, outcome) => {
      const mayPivot = outcome === Outcome.SmallPivots;
      if (!mayPivot && this.#movesUp(outcome) && levelAfter(level, outcome) === F64)
        handedOver.add(member);
    });
    await run.cores.whileOnDevice(() => {
      if (!refusalOf(run.job, precision)) {
        this.auditor?.lookAhead(members);
        for (let i = levels.indexOf(F64); i >= 0; i = levels.indexOf(F64, i + 1)) handedOver.add(i);
      }
      return this.solver.solve(run.job, precision, queue);
    });
  }

  async #solveOnCpu(members: Uint32Array): Promise<void> {
    const { run, store, solver, handedOver, jobInF64 } = this;
    await handedOver.collect(store);
    const rest = handedOver.without(members);
    run.settled += members.length - rest.length;
    if (rest.length === 0) return;
    if (store.staysOnDevice)
      store.replace(rest, await solver.solveInF64(jobInF64, gather(run.inputs, rest)));
    else await solver.solve(jobInF64, "f64", new Queue(run.inputs, this.results, rest));
  }

  /** Whether a higher precision may help a member, and may be used. */
  #movesUp(outcome: Outcome): boolean {
    if (FINAL.includes(outcome)) return false;
    return this.run.settings.precision === "auto" || outcome === Outcome.Device;
  }

  /** If the device is found wrong, none of the level's members stays ok. */
  async #auditAt(level: number, members: Uint32Array, auditor: Auditor): Promise<void> {
    const { run, results } = this;
    const precision = PRECISIONS[level];
    const ok = indicesWhere(members, (member) => outcomeOf(results, member) === Outcome.Ok);
    const passed = await run.auditing(() => auditor.check(ok, precision));
    if (!passed) refuse(results, run.inputs, ok, Outcome.FailedAudit, precision);
  }

  /** Sends on the members that a higher precision may help, says so, and counts them. */
  #moveUp(level: number, members: Uint32Array): number {
    const { run, results } = this;
    const counts = new Map<Outcome, number>();
    for (let i = 0; i < members.length; i++) {
      const member = members[i];
      const outcome = outcomeOf(results, member);
      if (!this.#movesUp(outcome)) continue;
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
