// The events that have been triggered in the member in hand, and the order in which they fire.
import { Outcome } from "../job/outcome.js";
import type { MemberState } from "../member/state.js";
import { evaluatorOf, targetsOf, type Evaluator } from "../model/expressions/program.js";
import type { EventPrograms } from "../model/system/event-programs.js";
import { sameTimeUpTo } from "../timeline/timetable.js";
import { readWaiting, writeWaiting, type Triggered } from "../timeline/waiting.js";

export class Agenda {
  /** In the order of their triggers. */
  private entries: Triggered[] = [];
  private readonly onTrigger: readonly { evaluate: Evaluator; length: number }[];
  private readonly priorities: readonly (Evaluator | undefined)[];
  private readonly priority = new Float64Array(1);

  /** `y` is where the member's states will be found. */
  constructor(
    private readonly events: EventPrograms,
    private readonly y: Float64Array,
  ) {
    this.onTrigger = events.each.map(({ onTrigger }) => ({
      evaluate: evaluatorOf(onTrigger),
      length: targetsOf(onTrigger).length,
    }));
    this.priorities = events.each.map(({ priority }) => priority && evaluatorOf(priority));
  }

  /** Takes up the member's firings that wait, but for those that have lapsed. */
  open({ parameters }: MemberState, truths: Float64Array): void {
    this.entries = readWaiting(this.events.waitingRoom, parameters);
    this.dropLapsed(truths);
  }

  /** Leaves those that are not due with the member. */
  close(member: MemberState): void {
    const { waitingRoom } = this.events;
    if (!waitingRoom) return;
    const tooMany = this.entries.at(waitingRoom.capacity);
    if (tooMany) member.fail(Outcome.TooManyWaiting, tooMany.event);
    else writeWaiting(waitingRoom, member.parameters, this.entries);
  }

  /** One that is not persistent lapses when its condition turns false. */
  dropLapsed(truths: Float64Array): void {
    const { each } = this.events;
    this.entries = this.entries.filter(({ event }) => each[event].persists || truths[event] > 0);
  }

  trigger(member: MemberState, event: number): void {
    const { evaluate, length } = this.onTrigger[event];
    const values = new Float64Array(length);
    evaluate(member.pieceEnd, this.y, member.parameters, values);
    const [delay] = values;
    const time = member.pieceEnd + delay;
    if (!(delay >= 0)) member.fail(Outcome.BadEvent, event);
    else if (time < Infinity) this.entries.push({ event, time, kept: values.subarray(1) });
  }

  /** How many are due where the member stands. */
  countDue({ pieceEnd }: MemberState): number {
    return this.entries.filter(({ time }) => time <= sameTimeUpTo(pieceEnd)).length;
  }

  /**
   * Takes off the next that is due: by its priority as things stand, then by the model's list, and
   * then by the order of the triggers.
   */
  takeNext(member: MemberState): Triggered | undefined {
    let next: Triggered | undefined;
    let highest = NaN;
    for (const entry of this.entries) {
      if (entry.time > sameTimeUpTo(member.pieceEnd)) continue;
      const priority = this.#priorityOf(member, entry.event);
      const isAhead =
        !next || priority > highest || (priority === highest && entry.event < next.event);
      if (!isAhead) continue;
      next = entry;
      highest = priority;
    }
    if (next) this.entries.splice(this.entries.indexOf(next), 1);
    return next;
  }

  #priorityOf(member: MemberState, event: number): number {
    const { priority } = this;
    priority[0] = -Infinity;
    this.priorities[event]?.(member.pieceEnd, this.y, member.parameters, priority);
    if (Number.isNaN(priority[0])) member.fail(Outcome.BadEvent, event);
    return priority[0];
  }
}
