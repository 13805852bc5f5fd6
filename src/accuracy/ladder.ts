import { ROUNDOFF } from "../backends/interface.js";
import type { KeptResults } from "../backends/gpu/runtime/kept.js";
import { hasSchemes, schemesFor } from "../method/scheme.js";
import { LIMITS } from "../model/limits.js";
import { audit, evidenceOf, sampleOf } from "./audit.js";
import { FIELD, RECORD, createResults, outcomeOf, scatter, type Results } from "../job/results.js";
import { runOnCpu } from "../schedule/cpu/runner.js";
import type { GpuRunner } from "../schedule/gpu/runner.js";
import { allIndices, indicesWhere } from "../job/indices.js";
import { gather, rowsOf, type Inputs } from "../job/inputs.js";
import type { Job } from "../job/job.js";
import type { Rung } from "../job/rung.js";
import { beyondF32 } from "../output/device-results.js";
import { takeOver } from "../job/live-members.js";
import { OUTCOME_MESSAGES } from "../job/outcome-messages.js";
import { Outcome } from "../job/outcome.js";
import { PRECISION_RULES } from "../tuning/precision.js";
import { PRECISIONS } from "../job/precision.js";
import { Queue } from "../schedule/queue.js";
import type { Run } from "../schedule/run.js";
import type { Audit, Precision } from "../api/types.js";

/** Adaptive runs start, and recover, at this order: the higher starters are not stable enough. */
const STARTING_ORDER = 4;
const WORDS_AT_ONCE = 2 ** 18;
const F64 = PRECISIONS.indexOf("f64");
/** Paired f32 has f32's range and is no faster, so these send a member straight to the CPU. */
const BEYOND_THE_GPU: readonly Outcome[] = [
  Outcome.Range,
  Outcome.Stalled,
  Outcome.MaxSteps,
  Outcome.Device,
];

function plural(count: number): string {
  return count === 1 ? "1 member" : `${count} members`;
}

/**
 * Takes each member up the ladder of precision until a rung solves it or none is left. On every rung a member starts
 * again from its initial state, so its result owes nothing to a lower precision or to any other member.
 */
export class Ladder {
  audit: Audit | undefined;

  constructor(
    private readonly run: Run,
    private readonly gpu: GpuRunner | undefined,
    private readonly kept: KeptResults | undefined,
  ) {}

  /** `before` is the last block of a live ensemble: its members stay as high as they were, and those that failed stay out. */
  async climb(before: Results | undefined): Promise<Results> {
    const { run } = this;
    const { job, inputs } = run;
    const block = createResults(job, inputs.count, !this.kept);
    // The first touch of new memory is slow, so it is spread over tasks.
    for (let at = 0; at < block.records.length; at += WORDS_AT_ONCE) {
      block.records.fill(0, at, at + WORDS_AT_ONCE);
      await run.yieldToHost();
    }
    const everyone = allIndices(inputs.count);
    const levels = new Uint8Array(inputs.count).fill(this.lowest());
    if (before) run.settled += takeOver(job, before, block, levels);
    for (let level = 0; level < PRECISIONS.length; level++) {
      await run.yieldToHost();
      const members = indicesWhere(everyone, (member) => levels[member] === level);
      if (members.length === 0) continue;
      await run.yieldToHost();
      if (level === F64 && this.kept) await this.solveIntoKept(this.kept, block, members);
      else await this.solveAt(job, PRECISIONS[level], inputs, block, members);
      await run.yieldToHost();
      if (level < F64 && run.settings.audit)
        await this.auditAt(PRECISIONS[level], block, members, (member) => levels[member] === level);
      await run.yieldToHost();
      run.settled +=
        members.length - (level < F64 ? this.moveUp(block, members, levels, level) : 0);
    }
    return block;
  }

  private async solveInF64(job: Job, inputs: Inputs): Promise<Results> {
    const block = createResults(job, inputs.count);
    await this.solveAt(job, "f64", inputs, block, allIndices(inputs.count));
    return block;
  }

  private async solveIntoKept(
    kept: KeptResults,
    block: Results,
    members: Uint32Array,
  ): Promise<void> {
    const [{ job }, inputs] = [this.run, gather(this.run.inputs, members)];
    const rescued = await this.solveInF64(job, inputs);
    new Queue(inputs, rescued, beyondF32(job, inputs, rescued)).refuse(Outcome.Unkeepable, "f64");
    scatter(rescued, block, members);
    for (let first = 0, end = 1; first < members.length; first = end++) {
      while (members[end] === members[end - 1] + 1) end++;
      kept.write(
        members[first] * kept.width,
        rescued.values.subarray(first * kept.width, end * kept.width),
      );
    }
  }

  private lowest(): number {
    const { precision } = this.run.settings;
    return !this.gpu ? F64 : precision === "auto" ? 0 : PRECISIONS.indexOf(precision);
  }

  private async rung(job: Job, precision: Precision, pivoted: boolean): Promise<Rung> {
    const { settings, system, platform } = this.run;
    const highest = job.order ?? PRECISION_RULES[precision].highestChosenOrder;
    const lowest = job.fixedStep === undefined ? STARTING_ORDER : highest;
    // Deriving the high orders takes tens of milliseconds, which a page should not lose in one piece.
    for (let order = lowest; order < highest; order += 2) {
      if (!hasSchemes(lowest, order, job.choice))
        await this.run
          .compiling(async () => schemesFor(lowest, order, job.choice))
          .then(platform.pause);
    }
    return {
      precision,
      pivoted,
      schemes: schemesFor(lowest, highest, job.choice),
      canPivot: !pivoted && settings.linearSolver === "auto" && system.size <= LIMITS.denseStates,
      canHandOver: precision !== "f64" && settings.precision === "auto",
    };
  }

  /** Solves members in one arithmetic: with pivots in the fixed order, and then with row exchanges those that need them. */
  private async solveAt(
    job: Job,
    precision: Precision,
    inputs: Inputs,
    block: Results,
    members: Uint32Array,
  ): Promise<void> {
    const { run, gpu } = this;
    const { leastRtol, highestOrder } = PRECISION_RULES[precision];
    const obstacle =
      job.rtol < leastRtol
        ? Outcome.Tolerance
        : (job.order ?? 0) > highestOrder
          ? Outcome.Order
          : undefined;
    if (obstacle) return new Queue(inputs, block, members).refuse(obstacle, precision);
    const solve = async (pivoted: boolean, queue: Queue): Promise<void> => {
      await run.yieldToHost();
      const rung = await this.rung(job, precision, pivoted);
      await run.yieldToHost();
      return gpu && precision !== "f64" ? gpu.solve(rung, queue) : runOnCpu(run, job, rung, queue);
    };
    const first = new Queue(inputs, block, members);
    await solve(run.settings.linearSolver === "dense" || run.system.functions !== undefined, first);
    await run.yieldToHost();
    const needPivots = indicesWhere(
      members,
      (member) => outcomeOf(block, member) === Outcome.SmallPivots,
    );
    if (needPivots.length === 0) return;
    if (run.phase === "solving")
      run.notes.add(
        `${plural(needPivots.length)} in ${precision} had pivots too small for the fixed order, and used dense LU with row exchanges.`,
      );
    const second = new Queue(inputs, block, needPivots);
    second.succeeded = first.succeeded;
    await solve(true, second);
  }

  private async auditAt(
    precision: Precision,
    block: Results,
    members: Uint32Array,
    isHere: (member: number) => boolean,
  ): Promise<void> {
    const { run, kept } = this;
    const { job, inputs, settings } = run;
    const sample = sampleOf(
      settings.firstMember,
      inputs.count,
      (member) => isHere(member) && outcomeOf(block, member) === Outcome.Ok,
    );
    if (sample.length === 0) return;
    const { attainable, ...finding } = await run.auditing(async () => {
      const found = kept
        ? await kept.read(sample)
        : rowsOf(evidenceOf(job, block), inputs.count, sample);
      return audit(
        job,
        gather(inputs, sample),
        found,
        kept ? -Math.log10(ROUNDOFF.f32) : Infinity,
        (...again) => this.solveInF64(...again),
      );
    });
    const before = this.audit ?? { members: [], digits: Infinity, passed: true };
    this.audit = {
      members: [
        ...new Set([
          ...before.members,
          ...Array.from(sample, (member) => settings.firstMember + member),
        ]),
      ].sort((a, b) => a - b),
      digits: Math.min(before.digits, finding.digits),
      passed: before.passed && finding.passed,
    };
    if (!finding.passed) {
      run.notes.add(
        `AUDIT FAILED: the GPU agreed with the CPU to only ${finding.digits.toFixed(1)} digits, so none of those results is reported as ok. Its driver may be faulty.`,
      );
      new Queue(
        inputs,
        block,
        indicesWhere(members, (member) => outcomeOf(block, member) === Outcome.Ok),
      ).refuse(Outcome.Audit, precision);
    } else if (attainable !== undefined) {
      run.notes.add(
        `This problem magnifies errors: at this tolerance an audited member has only ${attainable.toFixed(1)} correct digits, in f64 too. Tighten rtol for more.`,
      );
    }
  }

  /** Sends on the members that a higher precision may help, says so, and counts them. */
  private moveUp(block: Results, members: Uint32Array, levels: Uint8Array, level: number): number {
    const forced = this.run.settings.precision !== "auto";
    const counts = new Map<Outcome, number>();
    const destination = (outcome: Outcome): number =>
      BEYOND_THE_GPU.includes(outcome) ? F64 : level + 1;
    for (let i = 0; i < members.length; i++) {
      const member = members[i];
      const outcome = outcomeOf(block, member);
      if (
        outcome === Outcome.Ok ||
        outcome === Outcome.BadInput ||
        (forced && outcome !== Outcome.Device)
      )
        continue;
      levels[member] = destination(outcome);
      block.records[member * RECORD + FIELD.movedBy] = outcome;
      counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
    }
    for (const [outcome, count] of counts) {
      this.run.notes.add(
        `${plural(count)} moved from ${PRECISIONS[level]} to ${PRECISIONS[destination(outcome)]}: ${OUTCOME_MESSAGES[outcome].cause}.`,
      );
    }
    return [...counts.values()].reduce((sum, count) => sum + count, 0);
  }
}
