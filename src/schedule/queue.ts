import { indicesWhere } from "../job/indices.js";
import type { Inputs } from "../job/inputs.js";
import { Outcome } from "../job/outcome.js";
import type { Precision } from "../job/precision.js";
import { outcomeOf, refuse, setOutcome, type Results } from "../job/results.js";

/** What slots draw their members from. Several batches may share it. */
export interface Supply {
  readonly inputs: Inputs;
  readonly results: Results;
  /** It may rise between two visits. */
  readonly waiting: number;
  /** The next member. One must be waiting. */
  take(): number;
  /** Takes the outcome of a member whose outputs have all been written. */
  finish(member: number, outcome: Outcome): void;
}

/** Members that wait for a slot, and the place for their results. */
export class Queue implements Supply {
  private next = 0;
  /** Members that have ended ok, with all their outputs written. */
  succeeded = 0;

  constructor(
    readonly inputs: Inputs,
    readonly results: Results,
    readonly members: Uint32Array,
    /** Is told at once of each member that a slot leaves with another outcome than Ok. */
    private readonly onFailure?: (member: number, outcome: Outcome) => void,
  ) {
    for (let i = 0; i < members.length; i++) setOutcome(results, members[i], Outcome.Running);
  }

  get waiting(): number {
    return this.members.length - this.next;
  }

  take(): number {
    return this.members[this.next++];
  }

  finish(member: number, outcome: Outcome): void {
    setOutcome(this.results, member, outcome);
    if (outcome === Outcome.Ok) this.succeeded++;
    else this.onFailure?.(member, outcome);
  }

  takeMany(count: number): Uint32Array {
    const first = this.next;
    this.next = Math.min(first + count, this.members.length);
    return this.members.slice(first, this.next);
  }

  /** A queue of the members with no outcome, because their device or worker failed; or none. */
  unsolved(): Queue | undefined {
    return this.againWith(Outcome.Running);
  }

  /** A queue that tries the members with one outcome again; none if no member has it. */
  againWith(outcome: Outcome): Queue | undefined {
    const { inputs, results } = this;
    const members = indicesWhere(this.members, (member) => outcomeOf(results, member) === outcome);
    if (members.length === 0) return undefined;
    const rest = new Queue(inputs, results, members, this.onFailure);
    rest.succeeded = this.succeeded;
    return rest;
  }

  /** Ends all its members where they start, with the same outcome and no values. */
  refuse(outcome: Outcome, precision: Precision): void {
    refuse(this.results, this.inputs, this.members, outcome, precision);
  }
}
