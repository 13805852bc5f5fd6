import type { Column } from "../job/inputs.js";
import { LiveMembers } from "../job/live-members.js";
import type { Request } from "../job/request.js";
import { checkFinite, isList } from "../model/check.js";
import { InputError, rejectUnknownKeys } from "../model/errors.js";
import type { Model } from "../model/spec.js";
import { systemOf } from "../model/system/system.js";
import type { Executed } from "./execute.js";
import { checkColumn, namedInputs } from "./options/members.js";
import { checkSaves } from "./options/saves.js";
import { checkTimeline } from "./options/timeline.js";
import { alsoStoppedBy } from "./signals.js";
import type { AdvanceOptions, LiveEnsemble, Result } from "./types.js";

/** Solves a request, going on from where an earlier call left the members. */
export type Execute = (request: Request, before: LiveMembers | undefined) => Promise<Executed>;

/**
 * An ensemble that is advanced a little at a time. Calls take effect in the order they are made.
 */
export class Live implements LiveEnsemble {
  time: number;
  /** None until the first call has finished. */
  private members: LiveMembers | undefined;
  /** Settles when all calls so far have. */
  private lastCall: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly model: Model,
    private request: Request,
    private readonly execute: Execute,
  ) {
    this.time = request.inputs.start as number;
  }

  get size(): number {
    return this.request.inputs.count;
  }

  advanceTo(time: number, options: AdvanceOptions = {}): Promise<Result> {
    // A copy, since the call may have to wait for its turn.
    const given = { ...options };
    const result = this.lastCall.then(() => this.#advance(time, given));
    this.lastCall = result.catch(() => {});
    return result;
  }

  set(values: Readonly<Partial<Record<string, number | ArrayLike<number>>>>): void {
    const columns = namedInputs(this.model, values, "set").map(({ kind, index, place, value }) => ({
      kind,
      index,
      values: this.#columnOf(value, place),
    }));
    this.lastCall = this.lastCall.then(() => {
      for (const column of columns) this.#replace(column);
    });
  }

  async #advance(time: number, options: AdvanceOptions): Promise<Result> {
    rejectUnknownKeys(options, ["saveAt", "signal"], "options", "an option of advanceTo");
    const { request } = this;
    const inputs = {
      ...request.inputs,
      start: this.time,
      end: checkFinite(time, "time"),
      liveRows: this.members?.results.liveRows,
    };
    const saves = checkSaves(
      options.saveAt,
      inputs,
      request.job.outputs.names.length,
      inputs.count,
    );
    const job = { ...request.job, ...saves };
    checkTimeline(systemOf(this.model), job, inputs);
    const next = alsoStoppedBy({ ...request, job, inputs }, options.signal);
    const { result, arrays } = await this.execute(next, this.members);
    this.members = new LiveMembers(job, arrays);
    this.time = time;
    return result;
  }

  #columnOf(value: unknown, place: string): Float64Array {
    if (!isList(value)) return new Float64Array(this.size).fill(checkFinite(value, place));
    const column = checkColumn(value, place);
    if (column.length === this.size) return column;
    throw new InputError(
      place,
      `has ${column.length} values, but the ensemble has ${this.size} members.`,
    );
  }

  /** A member whose value changes loses its history, which no longer describes it. */
  #replace(column: Column): void {
    const { job, inputs } = this.request;
    const { kind, index, values } = column;
    const old = inputs.columns.find((other) => other.kind === kind && other.index === index);
    const columns = [...inputs.columns.filter((other) => other !== old), column];
    this.request = { ...this.request, inputs: { ...inputs, columns } };

    const { members } = this;
    if (!members) return;
    for (let member = 0; member < inputs.count; member++) {
      const state = members.stateOf(member);
      const before =
        kind === "state" ? state[index] : (old?.values[member] ?? job.parameters[index]);
      if (before !== values[member]) members.dropHistory(member);
      if (kind === "state") members.setState(member, index, values[member]);
      else members.setParameter(member, index, values[member]);
    }
  }
}
