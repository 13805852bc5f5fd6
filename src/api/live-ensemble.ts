import { checkFinite, isList } from "../model/check.js";
import { InputError, rejectUnknownKeys } from "../model/errors.js";
import type { Model } from "../model/spec.js";
import type { Results } from "../job/results.js";
import type { Column } from "../job/inputs.js";
import { carriedState, dropHistory, forgetFailed } from "../job/live-members.js";
import { checkColumn, checkSaves, namedInputs, type Request } from "./options.js";
import { either } from "../schedule/run.js";
import type { AdvanceOptions, LiveEnsemble, Result } from "./types.js";

/** Solves a request, going on from the block of an earlier call. It leaves out the members that failed there. */
export type Execute = (
  request: Request,
  before: Results | undefined,
) => Promise<{ result: Result; block: Results }>;

/** An ensemble that is advanced a little at a time. Calls take effect in the order in which they are made. */
export class Live implements LiveEnsemble {
  time: number;
  private last: Results | undefined;
  private turn: Promise<unknown> = Promise.resolve();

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
    const { saveAt, signal, ...others } = options;
    const advance = async (): Promise<Result> => {
      rejectUnknownKeys(others, ["saveAt", "signal"], "options", "an option of advanceTo");
      const { job, settings } = this.request;
      const inputs = {
        ...this.request.inputs,
        start: this.time,
        end: checkFinite(time, "time"),
        liveRows: this.last?.carry,
      };
      const saves = checkSaves(saveAt, inputs, job.outputs.names.length, inputs.count);
      const { result, block } = await this.execute(
        {
          job: { ...job, ...saves },
          inputs,
          settings: { ...settings, signal: either(signal, settings.signal) },
        },
        this.last,
      );
      forgetFailed(job, block);
      this.last = block;
      this.time = time;
      return result;
    };
    const result = this.turn.then(advance);
    this.turn = result.catch(() => {});
    return result;
  }

  set(values: Readonly<Partial<Record<string, number | ArrayLike<number>>>>): void {
    const columns = namedInputs(this.model, values, "set").map(({ kind, index, place, value }) => {
      const column = isList(value)
        ? checkColumn(value, place)
        : new Float64Array(this.size).fill(checkFinite(value, place));
      if (column.length !== this.size)
        throw new InputError(
          place,
          `has ${column.length} values, but the ensemble has ${this.size} members.`,
        );
      return { kind, index, values: column };
    });
    this.turn = this.turn.then(() => columns.forEach((column) => this.replace(column)));
  }

  /** A member whose value changes loses its history, which no longer describes it. */
  private replace(column: Column): void {
    const { job, inputs } = this.request;
    const { kind, index, values } = column;
    const old = inputs.columns.find((other) => other.kind === kind && other.index === index);
    this.request = {
      ...this.request,
      inputs: { ...inputs, columns: [...inputs.columns.filter((other) => other !== old), column] },
    };
    const { last } = this;
    if (!last) return;
    for (let member = 0; member < inputs.count; member++) {
      const state = carriedState(job, last, member);
      if (
        (kind === "state" ? state[index] : (old?.values[member] ?? job.parameters[index])) !==
        values[member]
      )
        dropHistory(job, last, member);
      if (kind === "state") state[index] = values[member];
    }
  }
}
