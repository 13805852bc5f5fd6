// Fires the events at the end of a member's piece. A piece ends wherever one is due: timeline/ cuts
// it at their times, and conditions.ts where a condition changes. They are worked out here in f64,
// on the few states that they need, and the back end then gets those that they assign.
import type { Batch } from "../backends/interface.js";
import type { Job } from "../job/job.js";
import { Outcome } from "../job/outcome.js";
import type { Results } from "../job/results.js";
import type { Rung } from "../job/rung.js";
import type { MemberState } from "../member/state.js";
import { evaluatorOf, targetsOf, type Evaluator } from "../model/expressions/program.js";
import { EVENT_MODE, TIMELINE_MODE, modesOfEvent } from "../model/safeguards/event-modes.js";
import type { EventPrograms, Target } from "../model/system/event-programs.js";
import { sliverAt } from "../timeline/resolution.js";
import { EventStage, Timetable, sameTimeUpTo } from "../timeline/timetable.js";
import type { Triggered } from "../timeline/waiting.js";
import { LEAST_ATOL } from "../tuning/accuracy.js";
import { PRECISION_RULES } from "../tuning/precision.js";
import { EVENTS } from "../tuning/safeguards.js";
import { Agenda } from "./agenda.js";
import type { Conditions } from "./conditions.js";

/** As an event's last truth, this makes either truth a rise. */
const BELOW_FALSE = -1;

export class Events {
  private readonly timetables: readonly Timetable[];
  private readonly values: readonly Evaluator[];
  private readonly truthsAt: Evaluator;
  private readonly ratesAt: Evaluator;
  /** For each slot: the states that a firing needs, and then those that it has changed, or NaN. */
  private readonly rows: Float64Array;
  /** For the member in hand: those states in their places, and then what a firing has kept. */
  private readonly y: Float64Array;
  /** Each event's truth, and how often it is to be triggered now. */
  private readonly truths: Float64Array;
  private readonly triggers: Float64Array;
  private readonly agenda: Agenda;

  constructor(
    private readonly job: Job,
    private readonly events: EventPrograms,
    private readonly rung: Rung,
    private readonly conditions: Conditions | undefined,
    slots: number,
  ) {
    this.timetables = events.each.map((event) => new Timetable(event));
    this.values = events.each.map(({ values }) => evaluatorOf(values));
    this.truthsAt = evaluatorOf(events.truths);
    this.ratesAt = evaluatorOf(events.rates);
    this.rows = new Float64Array(slots * events.states.length);
    const kept = events.each.map(({ onTrigger }) => targetsOf(onTrigger).length);
    this.y = new Float64Array(job.states + Math.max(...kept));
    this.truths = new Float64Array(events.each.length);
    this.triggers = new Float64Array(events.each.length);
    this.agenda = new Agenda(events, this.y);
  }

  /** Takes up a new member, whose conditions are locked. */
  begin(member: MemberState, hasModes: boolean, results: Results): void {
    const { firstMode } = this.events;
    member.eventStage = EventStage.Ahead;
    if (this.job.listsFirings) results.firings[member.index] = [];
    if (hasModes) return;
    member.parameters[firstMode + TIMELINE_MODE.doneUntil] = -Number.MAX_VALUE;
    this.truthsAt(member.spanStart, this.y, member.parameters, this.truths);
    for (const [k, { atStart }] of this.events.each.entries())
      if (atStart && this.truths[k] > 0) this.truths[k] = BELOW_FALSE;
    this.#keepTruths(member);
  }

  /** Asks for the states that a firing needs, at `outputAt`. False if this round has no room. */
  fetch(member: MemberState, batch: Batch): boolean {
    if (!batch.readStates(member.slot, member, this.events.states, this.#rowOf(member)))
      return false;
    member.eventStage = EventStage.Fetched;
    return true;
  }

  /**
   * Sees to the events where the member stands. False if that must go on in a later round. None
   * fires unless it `mayFire`, since outputs may still need the parameters as they are.
   */
  handle(member: MemberState, batch: Batch, results: Results, mayFire: boolean): boolean {
    const { parameters } = member;
    const { firstMode, assigned } = this.events;
    if (member.eventStage === EventStage.Done) return true;
    const isStopped = parameters[firstMode + TIMELINE_MODE.stoppedBy] > 0;
    if (member.eventStage !== EventStage.Fired && !isStopped) {
      if (!this.#listDue(member)) this.#keepAll(member);
      else if (this.#hasStates(member, batch) && mayFire) this.#fireAll(member, results);
      else return false;
      if (member.outcome !== Outcome.Running) return true;
    }
    if (member.eventStage === EventStage.Fired) {
      if (!batch.writeStates(member.slot, member, assigned, this.#rowOf(member))) return false;
      member.standAtPieceEnd();
    }
    parameters[firstMode + TIMELINE_MODE.doneUntil] = sameTimeUpTo(member.pieceEnd);
    member.stoppedBy = parameters[firstMode + TIMELINE_MODE.stoppedBy];
    member.eventStage = EventStage.Done;
    return true;
  }

  /** Fills `triggers` and the agenda, and changes nothing of the member. False if none is due. */
  #listDue(member: MemberState): boolean {
    const { parameters, pieceEnd } = member;
    const doneUntil = parameters[this.events.firstMode + TIMELINE_MODE.doneUntil];
    const after = Math.max(doneUntil, pieceEnd - sliverAt(pieceEnd));
    for (const [k, timetable] of this.timetables.entries())
      this.triggers[k] = timetable.countDue(parameters, after, sameTimeUpTo(pieceEnd));
    this.#addRisen(member);
    this.agenda.open(member, this.truths);
    return this.triggers.some((count) => count !== 0) || this.agenda.countDue(member) > 0;
  }

  /** Adds the events whose condition has turned true since their truths were last kept. */
  #addRisen({ parameters, pieceEnd }: MemberState): void {
    const { truths, triggers } = this;
    this.truthsAt(sameTimeUpTo(pieceEnd), this.y, parameters, truths);
    for (let k = 0; k < truths.length; k++)
      if (truths[k] > parameters[this.#modesOf(k) + EVENT_MODE.wasTrue]) triggers[k]++;
  }

  #keepTruths({ parameters }: MemberState): void {
    for (const [k, truth] of this.truths.entries())
      parameters[this.#modesOf(k) + EVENT_MODE.wasTrue] = truth;
  }

  #keepAll(member: MemberState): void {
    this.#keepTruths(member);
    this.agenda.close(member);
  }

  /** Puts what `triggers` counts on the agenda. */
  #triggerAll(member: MemberState): void {
    const { triggers, agenda } = this;
    for (const [k, count] of triggers.entries())
      for (let n = 0; n < count; n++) agenda.trigger(member, k);
    triggers.fill(0);
  }

  /** Whether they have arrived. If not, it asks for them, as soon as the back end has the state. */
  #hasStates(member: MemberState, batch: Batch): boolean {
    if (member.loading) return false;
    if (member.eventStage === EventStage.Fetched) return true;
    member.outputAt = 0;
    this.fetch(member, batch);
    return false;
  }

  /** Fires those that are due, and those that a firing sets off. */
  #fireAll(member: MemberState, results: Results): void {
    const { y, agenda } = this;
    const { states } = this.events;
    const row = this.#rowOf(member);
    for (const [i, state] of states.entries()) y[state] = row[i];
    this.conditions?.copyStates(member, y);
    const before = Array.from(states, (state) => y[state]);
    this.#checkDue(member);
    this.#triggerAll(member);

    let left = agenda.countDue(member) + EVENTS.mostSetOff;
    for (let next = agenda.takeNext(member); next; next = agenda.takeNext(member)) {
      if (left-- === 0) member.fail(Outcome.EndlessCascade, next.event);
      if (member.outcome !== Outcome.Running) return;
      this.#keepTruths(member);
      this.#fire(member, next, results);
      if (member.outcome !== Outcome.Running) return;
      this.#addRisen(member);
      agenda.dropLapsed(this.truths);
      this.#triggerAll(member);
    }
    this.#keepAll(member);
    if (member.outcome !== Outcome.Running) return;
    for (const [i, state] of states.entries()) row[i] = y[state] === before[i] ? NaN : y[state];
    member.eventStage = EventStage.Fired;
    member.hasFired = true;
    member.resuming = false;
  }

  #checkDue(member: MemberState): void {
    const { parameters, pieceEnd: time } = member;
    for (const [k, count] of this.triggers.entries()) {
      const { hasCondition, hasDelay } = this.events.each[k];
      const modes = this.#modesOf(k);
      const isAgain = count > 0 && parameters[modes + EVENT_MODE.count] > 0;
      const interval = time - parameters[modes + EVENT_MODE.lastTime];
      const isTooSoon = interval <= EVENTS.leastInterval * Math.abs(time);
      if (Number.isNaN(count)) member.fail(Outcome.BadEvent, k);
      if (isAgain && isTooSoon && hasCondition && !hasDelay) member.fail(Outcome.PileUp, k);
    }
  }

  #fire(member: MemberState, { event: k, kept }: Triggered, { firings }: Results): void {
    const { parameters, pieceEnd: time } = member;
    const { firstMode, each } = this.events;
    const modes = this.#modesOf(k);
    if (parameters[modes + EVENT_MODE.count]++ === 0)
      parameters[modes + EVENT_MODE.firstTime] = time;
    parameters[modes + EVENT_MODE.lastTime] = time;
    if (each[k].stops) parameters[firstMode + TIMELINE_MODE.stoppedBy] ||= k + 1;
    firings[member.index]?.push(k, time);
    this.y.set(kept, this.job.states);

    const make = (): void => this.#assign(member, k);
    const ratesOfGaps = (): Float64Array => this.#ratesOfGaps(member);
    if (this.conditions) this.conditions.across(member, { event: k, y: this.y, ratesOfGaps, make });
    else make();
  }

  #assign(member: MemberState, k: number): void {
    const { targets } = this.events.each[k];
    const values = new Float64Array(targets.length);
    this.values[k](member.pieceEnd, this.y, member.parameters, values);
    for (const [i, target] of targets.entries()) {
      const fault = this.#faultOf(target, values[i]);
      if (fault) return member.fail(fault, k);
      (target.isState ? this.y : member.parameters)[target.index] = values[i];
    }
  }

  #faultOf({ isState, index }: Target, value: number): Outcome | undefined {
    if (!Number.isFinite(value)) return Outcome.BadEvent;
    if (!isState) return undefined;
    const { declaredNonNegative, regrowing, rtol } = this.job;
    const { precision } = this.rung;
    // It may have been below zero within its tolerance before.
    if (declaredNonNegative?.[index] && value < Math.min(0, this.y[index])) return Outcome.BadEvent;
    if (precision === "f64") return undefined;
    const size = Math.abs(value);
    const matters = size > Math.abs(this.y[index]) || (size > 0 && regrowing?.[index] === 1);
    const isTooSmall = matters && size * rtol < LEAST_ATOL[precision];
    return isTooSmall || size > PRECISION_RULES[precision].greatest
      ? Outcome.OutOfRange
      : undefined;
  }

  #ratesOfGaps({ pieceEnd, parameters }: MemberState): Float64Array {
    const rates = new Float64Array(this.job.borders.conditions.each.length);
    this.ratesAt(sameTimeUpTo(pieceEnd), this.y, parameters, rates);
    return rates;
  }

  #modesOf(k: number): number {
    return modesOfEvent(this.events.firstMode, k);
  }

  #rowOf({ slot }: MemberState): Float64Array {
    const { length } = this.events.states;
    return this.rows.subarray(slot * length, (slot + 1) * length);
  }
}
