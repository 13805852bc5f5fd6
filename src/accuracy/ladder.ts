import type { KeptResults } from "../backends/gpu/runtime/kept.js";
import { ROUNDOFF } from "../backends/interface.js";
import { allIndices, indicesWhere } from "../job/indices.js";
import { gather, rowsOf } from "../job/inputs.js";
import type { LiveMembers } from "../job/live-members.js";
import { Outcome } from "../job/outcome.js";
import { PRECISIONS } from "../job/precision.js";
import { RECORD, createResults, outcomeOf, refuse, scatter, type Results } from "../job/results.js";
import { beyondF32, uploadValues } from "../output/device-results.js";
import type { GpuRunner } from "../schedule/gpu/runner.js";
import { Queue } from "../schedule/queue.js";
import type { Run } from "../schedule/run.js";
import { HOST } from "../tuning/scheduling.js";
import { auditSample } from "./audit-sample.js";
import { audit, auditedValues, mergeAudits, type Audit, type Sample } from "./audit.js";
import { failedAuditNote, magnifiedErrorsNote, movedNote } from "./notes.js";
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
  private readonly solver: PrecisionSolver;
  /** Where each member is to be solved next, or was solved last. */
  private readonly levels: Uint8Array;

  constructor(
    private readonly run: Run,
    gpu: GpuRunner | undefined,
    /** The buffers of results that stay on the device, if they do. */
    private readonly kept: KeptResults | undefined,
  ) {
    const { job, inputs, settings } = run;
    const lowestAskedFor =
      settings.precision === "auto" ? 0 : PRECISIONS.indexOf(settings.precision);
    this.solver = new PrecisionSolver(run, gpu);
    this.results = createResults(job, inputs.count, !kept);
    this.levels = new Uint8Array(inputs.count).fill(gpu ? lowestAskedFor : F64);
  }

  /** Fills `results` and `audit`. A live ensemble goes on from where its members were `before`. */
  async climb(before: LiveMembers | undefined): Promise<void> {
    const { run, levels } = this;
    await this.touchRecords();
    const everyone = allIndices(run.inputs.count);
    if (before) this.goOnFrom(before);
    for (let level = 0; level < PRECISIONS.length; level++) {
      await run.yieldToHost();
      const members = indicesWhere(everyone, (member) => levels[member] === level);
      if (members.length === 0) continue;
      await run.yieldToHost();
      await this.solveAt(level, members);
      await run.yieldToHost();
      if (level < F64 && run.settings.audit) await this.auditAt(level, members);
      await run.yieldToHost();
      const moved = level < F64 ? this.moveUp(level, members) : 0;
      run.settled += members.length - moved;
    }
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

  private solveAt(level: number, members: Uint32Array): Promise<void> {
    const { job, inputs } = this.run;
    if (level === F64 && this.kept) return this.solveOnCpuAndUpload(members, this.kept);
    return this.solver.solve(job, PRECISIONS[level], new Queue(inputs, this.results, members));
  }

  private async solveOnCpuAndUpload(members: Uint32Array, kept: KeptResults): Promise<void> {
    const { job } = this.run;
    const inputs = gather(this.run.inputs, members);
    const solved = await this.solver.solveInF64(job, inputs);
    refuse(solved, inputs, beyondF32(job, inputs, solved), Outcome.Unkeepable, "f64");
    scatter(solved, this.results, members);
    uploadValues(kept, members, solved.values);
  }

  /** If a sample of the level's members is wrong, none of them stays ok. */
  private async auditAt(level: number, members: Uint32Array): Promise<void> {
    const { run, results, levels, solver } = this;
    const { firstMember } = run.settings;
    const isOkHere = (member: number): boolean =>
      levels[member] === level && outcomeOf(results, member) === Outcome.Ok;
    const audited = auditSample(firstMember, run.inputs.count, isOkHere);
    if (audited.length === 0) return;

    const { digits, passed, attainable } = await run.auditing(async () => {
      const sample = await this.sampleOf(audited);
      return audit(run.job, sample, (job, inputs) => solver.solveInF64(job, inputs));
    });
    const inWholeEnsemble = Array.from(audited, (member) => firstMember + member);
    this.audit = mergeAudits(this.audit, { members: inWholeEnsemble, digits, passed });
    if (!passed) {
      run.notes.add(failedAuditNote(digits));
      const suspects = indicesWhere(members, isOkHere);
      refuse(results, run.inputs, suspects, Outcome.FailedAudit, PRECISIONS[level]);
    } else if (attainable !== undefined) {
      run.notes.add(magnifiedErrorsNote(attainable));
    }
  }

  private async sampleOf(members: Uint32Array): Promise<Sample> {
    const { kept, run } = this;
    const inputs = gather(run.inputs, members);
    if (kept)
      return { inputs, values: await kept.read(members), mostDigits: -Math.log10(ROUNDOFF.f32) };
    const values = rowsOf(auditedValues(run.job, this.results), run.inputs.count, members);
    return { inputs, values, mostDigits: Infinity };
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
