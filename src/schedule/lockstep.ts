import type { Batch } from "../backends/interface.js";
import { Outcome } from "../job/outcome.js";
import { ConstantsLoader } from "../member/constants.js";
import { MemberState } from "../member/state.js";
import type { Recorder } from "../output/recorder.js";
import { ExpressionRecorder } from "../output/save-expressions.js";
import { StateRecorder } from "../output/save-states.js";
import { StepJudge } from "../step/accept-step.js";
import { StepPlanner } from "../step/plan-step.js";
import { Pieces } from "../timeline/pieces.js";
import { PRECISION_RULES } from "../tuning/precision.js";
import { Watch } from "../watch/watch.js";
import type { Assignment } from "./assignment.js";
import type { Supply } from "./queue.js";
import { SlotRefiller } from "./refill-slot.js";
import { LiveHistory } from "./resume-live.js";
import { SlotGroup } from "./slot-group.js";
import type { StreakSupervisor } from "./streaks.js";

const { Running } = Outcome;

/**
 * Keeps the slots of some batches busy. A batch's round visits each of its slots: it judges the
 * last attempt, asks for the outputs that this passed, refills the slot if its member has ended,
 * and plans the next attempt. Most visits need only the first and the last of these.
 */
export class Lockstep {
  /** One for each batch. */
  readonly groups: readonly SlotGroup[];
  private readonly member: MemberState;
  private readonly judge: StepJudge;
  private readonly planner: StepPlanner;
  private readonly pieces: Pieces;
  private readonly watch: Watch;
  private readonly constants: ConstantsLoader;
  private readonly recorder: Recorder;
  private readonly live: LiveHistory | undefined;
  private readonly refiller: SlotRefiller;
  private readonly supervisor: StreakSupervisor | undefined;
  private queue!: Supply;
  /** Slots that are in no group, and that no attempt has yet to read. */
  private readonly idle: number[] = [];

  /** Batches with streaks need a supervisor. The CPU's have none, so a worker does without. */
  constructor(
    assignment: Assignment,
    batches: readonly Batch[],
    Supervisor?: typeof StreakSupervisor,
  ) {
    const { job, rung, constants } = assignment;
    const slots = batches.length * batches[0].slots;
    this.groups = batches.map((batch, index) => new SlotGroup(batch, index * batch.slots));
    this.member = new MemberState(slots, rung.schemes, job.parameters.length);
    this.pieces = new Pieces(job);
    this.watch = new Watch(job, rung, slots);
    this.judge = new StepJudge(job, rung, this.pieces, this.watch);
    this.planner = new StepPlanner(job, rung);
    this.constants = new ConstantsLoader(constants, PRECISION_RULES[rung.precision].greatest);
    this.recorder = job.outputs.computed
      ? new ExpressionRecorder(job, rung, slots)
      : new StateRecorder(job);
    this.live = job.live ? new LiveHistory(job, rung, this.pieces) : undefined;
    this.refiller = new SlotRefiller(assignment, this.recorder, this.live, this.watch);
    const { streaks } = batches[0];
    this.supervisor = streaks && Supervisor && new Supervisor(job, rung, streaks, this.recorder);
  }

  /** Draws members from this queue from now on. The one before must be finished. */
  serve(queue: Supply): void {
    this.queue = queue;
    this.idle.length = 0;
    for (const group of this.groups) group.fill();
  }

  /** Gives a group idle slots for the members that wait. Its round must not have begun. */
  enlist(group: SlotGroup): void {
    group.takeUp(this.idle, this.queue.waiting);
  }

  /** A whole round of a lone batch whose attempts need no waiting. False when all is done. */
  round(): boolean {
    const group = this.groups[0];
    if (group.leaving.count > 0) this.confirm(group);
    this.visit(group, group.size);
    return group.endRound();
  }

  /** Takes a group's round on by so many slots at most, ahead of its batch's next `attempt`. */
  visit(group: SlotGroup, count: number): void {
    const { member } = this;
    const { batch } = group;
    for (let visited = 0; visited < count && group.hasUnvisited; visited++) {
      member.moveTo(group.nextSlot());
      if (member.attempting) this.#judgeRound(member, batch);
      const goesOn = member.elapsed < member.quietUntil && this.#planStep(member, batch);
      if (goesOn) group.retain(member.slot);
      else this.#attend(member, group);
    }
  }

  /** Records the outcomes of the members that left a group, once its batch's attempt is over. */
  confirm(group: SlotGroup): void {
    this.refiller.confirm(group, this.queue);
    group.giveUpDropped(this.idle);
  }

  /** The shares of their spans that the members in the slots have covered, added up. */
  partialProgress(): number {
    const { member } = this;
    let sum = 0;
    for (let slot = 0; slot < member.slots; slot++) {
      member.moveTo(slot);
      const span = member.spanEnd - member.spanStart;
      if (member.occupied) sum += (member.time - member.spanStart) / span || 0;
    }
    return sum;
  }

  /** Gives the verdicts on any streak that the member has had, and on its last attempt. */
  #judgeRound(member: MemberState, batch: Batch): void {
    const { streaks } = batch;
    if (streaks && !this.supervisor?.takeUp(member, streaks, this.queue.results)) return;
    this.judge.judge(member, batch);
  }

  /** Gives the back end the member's next attempt. False if the member has ended instead. */
  #planStep(member: MemberState, batch: Batch): boolean {
    if (member.outcome === Running) this.planner.plan(member);
    if (member.outcome !== Running) return false;
    batch.plan(member.slot, member);
    if (batch.streaks) this.supervisor?.offer(member, batch.streaks, this.queue.results);
    return true;
  }

  /** Visits a slot that needs more than its member's next step. */
  #attend(member: MemberState, group: SlotGroup): void {
    const { refiller, queue } = this;
    member.beginVisit();
    member.attempting = false;
    member.quietUntil = 0;
    // A new member may end at once, so a slot can see several in one visit.
    while (member.occupied || refiller.admit(member, group, queue)) {
      if (!this.#advance(member, group.batch)) break;
      refiller.release(member, group, queue);
    }
    if (member.occupied) group.retain(member.slot);
    else group.drop(member.slot);
  }

  /** Takes the member as far as this round allows. True if it has ended, and can leave its slot. */
  #advance(member: MemberState, batch: Batch): boolean {
    const { recorder } = this;
    const { events } = this.watch;
    const { results } = this.queue;
    if (!recorder.record(member, results, batch)) return false;
    if (member.overshoot > 0 && !this.#rewind(member, batch)) return false;
    if (member.obstacle === Outcome.NotFinite) this.watch.conditions?.unlockIfStuck(member);
    if (member.hasNewModes) this.constants.load(member, batch);

    while (member.elapsed === member.pieceLength && member.outcome === Running) {
      this.watch.conditions?.settle(member);
      if (events && !events.handle(member, batch, results, recorder.isDone(member.slot)))
        return false;
      if (member.outcome !== Running) break;
      // The values that are saved here have waited for the events.
      if (events && !recorder.record(member, results, batch)) return false;
      if (member.pieceEnd === member.spanEnd || member.stoppedBy > 0) member.outcome = Outcome.Ok;
      else if (this.pieces.enterNext(member)) this.#startPiece(member, batch);
      // That was a sliver, which may hold a saved time.
      else if (!recorder.record(member, results, batch)) return false;
    }

    if (this.#planStep(member, batch)) {
      member.attempting = true;
      if (!this.watch.watchesStates)
        member.quietUntil = Math.min(member.pieceLength, recorder.quietUntil(member));
      return false;
    }
    if (this.live && !this.live.putAway(member, results, batch)) return false;
    return recorder.isDone(member.slot);
  }

  #startPiece(member: MemberState, batch: Batch): void {
    this.constants.load(member, batch);
    this.planner.startPiece(member);
    this.watch.startPiece(member);
    if (member.resuming) this.live?.resume(member, this.queue.results);
  }

  /**
   * Takes the state back to where a condition cut the last step. False if that must wait a round.
   */
  #rewind(member: MemberState, batch: Batch): boolean {
    member.outputAt = -member.overshoot / Math.abs(member.historyH);
    if (this.watch.events?.fetch(member, batch) === false) return false;
    if (!batch.rewind(member.slot, member)) return false;
    member.bank = 1 - member.bank;
    member.overshoot = 0;
    member.standAtPieceEnd();
    return true;
  }
}
