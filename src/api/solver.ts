import { allIndices } from "../job/indices.js";
import { gather } from "../job/inputs.js";
import type { LiveMembers } from "../job/live-members.js";
import type { Progress, Request } from "../job/request.js";
import { checkFinite, checkObject } from "../model/check.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/spec.js";
import { systemOf } from "../model/system/system.js";
import type { Platform } from "../schedule/platform.js";
import { Resources } from "../schedule/resources.js";
import { SolverChoices, type Choose } from "./choose-backend.js";
import { execute, type Executed } from "./execute.js";
import { Live } from "./live-ensemble.js";
import { checkOptionNames, checkOptions } from "./options/check.js";
import type { Purpose } from "./options/settings.js";
import { alsoStoppedBy } from "./signals.js";
import type {
  CreateSolver,
  LiveEnsemble,
  LiveOptions,
  Result,
  Solve,
  SolveOptions,
} from "./types.js";

/** Engines that lack the symbol agree with compilers on this stand-in. */
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for("Symbol.dispose");

/** An option that is undefined is not given, and so hides none of the solver's own. */
function withoutUndefined(options: SolveOptions): SolveOptions {
  const entries = Object.entries(checkObject(options, "options"));
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** The request for some members in a row. Its progress counts in terms of them all. */
function chunkOf({ job, inputs, settings }: Request, first: number, count: number): Request {
  const total = inputs.count;
  const members = allIndices(count).map((i) => first + i);
  const onProgress = ({ finished, fraction, phase }: Progress): void =>
    settings.onProgress?.({
      finished: first + finished,
      total,
      fraction: (first + fraction * count) / total,
      phase,
    });
  return {
    job,
    inputs: gather(inputs, members),
    settings: {
      ...settings,
      onProgress,
      firstMember: settings.firstMember + first,
      ensembleSize: Math.max(settings.ensembleSize, settings.firstMember + total),
    },
  };
}

/** A `Solver`. Its names are plain strings here, and get their types where it is handed out. */
class ModelSolver {
  private readonly resources = new Resources();
  private readonly choices = new SolverChoices();
  /** Stops every run that has begun. */
  private stopper = new AbortController();
  /** The runs that have yet to end, with the signal that stops each. */
  private readonly running = new Map<Promise<unknown>, AbortSignal | undefined>();
  private disposed = false;

  constructor(
    private readonly model: Model,
    private readonly defaults: SolveOptions,
    private readonly platform: Platform,
  ) {
    // Throws at once for a model that did not come from defineModel.
    systemOf(model);
    checkOptionNames(defaults);
  }

  async solve(options: SolveOptions = {}): Promise<Result> {
    const request = this.#begin(this.#check(options, "whole"));
    const { result } = await this.#execute(request, this.choices.for(request));
    return result;
  }

  chunks(options: SolveOptions = {}): AsyncGenerator<Result> {
    return this.#inChunks(this.#begin(this.#check(options, "chunks")));
  }

  start(options: LiveOptions = {}): LiveEnsemble {
    const defaultTime = this.defaults.span?.[0] ?? this.model.spec.span?.[0] ?? 0;
    const { time = defaultTime, ...rest } = checkObject(options, "options");
    const start = checkFinite(time, "time");
    const misplaced = ["span", "saveAt"].find((key) => rest[key] !== undefined);
    if (misplaced) {
      throw new InputError(
        misplaced,
        "is not an option of start. Give it a time, and advanceTo the rest.",
      );
    }
    const request = this.#check(rest, "live", { span: [start, start], saveAt: undefined });
    const choose = this.choices.for(request);
    return new Live(this.model, request, (next, before) =>
      this.#execute(this.#begin(next), choose, before),
    );
  }

  dispose(): void {
    this.disposed = true;
    this.stopper.abort(new DOMException("The solver was disposed of.", "AbortError"));
    this.resources.dispose();
  }

  [DISPOSE](): void {
    this.dispose();
  }

  #check(options: SolveOptions, purpose: Purpose, imposed: SolveOptions = {}): Request {
    const all = { ...this.defaults, ...withoutUndefined(options), ...imposed };
    return checkOptions(this.model, all, purpose);
  }

  /** Ties a request to the solver's life, and stops the older runs if it asks for that. */
  #begin(request: Request): Request {
    if (this.disposed)
      throw new InputError("solver", "has been disposed of. Make another with createSolver.");
    if (request.settings.cancelPrevious) {
      this.stopper.abort(new DOMException("A newer run took this one's place.", "AbortError"));
      this.stopper = new AbortController();
    }
    return alsoStoppedBy(request, this.stopper.signal);
  }

  /** Stopped runs give up their buffers before this one asks for any, so a memory budget holds. */
  #execute(request: Request, choose: Choose, before?: LiveMembers): Promise<Executed> {
    const { model, platform, resources, running } = this;
    const stopped = [...running.keys()].filter((run) => running.get(run)?.aborted);
    const run = Promise.allSettled(stopped).then(async () => {
      const executed = await execute(model, request, platform, resources, choose, before);
      this.choices.learn(request, executed.result);
      return executed;
    });
    running.set(run, request.settings.signal);
    return run.finally(() => running.delete(run));
  }

  async *#inChunks(request: Request): AsyncGenerator<Result> {
    const total = request.inputs.count;
    const { chunkSize } = request.settings;
    const choose = this.choices.for(request);
    for (let first = 0; first < total; first += chunkSize) {
      const chunk = chunkOf(request, first, Math.min(chunkSize, total - first));
      const { result } = await this.#execute(chunk, choose);
      yield result;
    }
  }
}

/** The package's two ways to solve, for one platform. */
export function solversOn(platform: Platform): { solve: Solve; createSolver: CreateSolver } {
  function createSolver(model: Model, defaults: SolveOptions = {}): ModelSolver {
    return new ModelSolver(model, defaults, platform);
  }

  async function solve(model: Model, options?: SolveOptions): Promise<Result> {
    const solver = createSolver(model);
    try {
      return await solver.solve(options);
    } finally {
      solver.dispose();
    }
  }

  return { solve: solve as Solve, createSolver: createSolver as CreateSolver };
}
