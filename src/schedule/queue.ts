import { FIELD, RECORD, outcomeOf, type Results } from "../job/results.js";
import { indicesWhere } from "../job/indices.js";
import { valueOf, type Inputs } from "../job/inputs.js";
import { Outcome } from "../job/outcome.js";
import { PRECISIONS } from "../job/precision.js";
import type { Precision } from "../api/types.js";

/** Members that wait for a slot, and the place for their results. Several batches may draw on one queue. */
export class Queue {
  private next = 0;
  /** Members that have ended ok, with all their outputs written. */
  succeeded = 0;

  constructor(
    readonly inputs: Inputs,
    readonly block: Results,
    readonly members: Uint32Array,
  ) {
    for (let i = 0; i < members.length; i++)
      block.records[members[i] * RECORD + FIELD.outcome] = Outcome.Running;
  }

  get waiting(): number {
    return this.members.length - this.next;
  }

  /** The next member, or −1. */
  take(): number {
    return this.next < this.members.length ? this.members[this.next++] : -1;
  }

  takeMany(count: number): Uint32Array {
    const first = this.next;
    this.next = Math.min(first + count, this.members.length);
    return this.members.slice(first, this.next);
  }

  /** A queue of the members that have no outcome, because their device or worker failed; none if all have one. */
  unsolved(): Queue | undefined {
    const members = indicesWhere(
      this.members,
      (member) => outcomeOf(this.block, member) === Outcome.Running,
    );
    if (members.length === 0) return undefined;
    const rest = new Queue(this.inputs, this.block, members);
    rest.succeeded = this.succeeded;
    return rest;
  }

  /** Ends all its members where they start, with the same outcome and no values. */
  refuse(outcome: Outcome, precision: Precision): void {
    const { records, values, width, timeReached } = this.block;
    for (const member of this.members) {
      const record = member * RECORD;
      records.fill(0, record + FIELD.saved, record + RECORD);
      records[record + FIELD.outcome] = outcome;
      records[record + FIELD.precision] = PRECISIONS.indexOf(precision);
      values.fill(NaN, member * width, (member + 1) * width);
      timeReached[member] = valueOf(this.inputs.start, member);
    }
  }
}
