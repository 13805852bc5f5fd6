import { checkFinite, checkObject } from "../model/check.js";
import { InputError, rejectUnknownKeys } from "../model/errors.js";
import type { Model } from "../model/spec.js";
import { systemOf } from "../model/system/system.js";
import type { Results } from "../job/results.js";
import { allIndices } from "../job/indices.js";
import { gather } from "../job/inputs.js";
import { Live } from "./live-ensemble.js";
import { KEYS, checkOptions, type Purpose, type Request } from "./options.js";
import type { Platform } from "../schedule/platform.js";
import { Resources } from "../schedule/resources.js";
import { either } from "../schedule/run.js";
import { execute } from "./execute.js";
import type {
  CreateSolver,
  LiveEnsemble,
  LiveOptions,
  Progress,
  Result,
  Solve,
  SolveOptions,
} from "./types.js";

/** Engines that lack the symbol agree with compilers on this stand-in. */
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for("Symbol.dispose");

/** An option that is undefined is not given, and so hides none of the solver's own. */
function given(options: SolveOptions): SolveOptions {
  return Object.fromEntries(
    Object.entries(checkObject(options, "options")).filter(([, value]) => value !== undefined),
  );
}

/** A `Solver`. Its names are plain strings here, and get their types where it is handed out. */
class ModelSolver {
  private readonly resources = new Resources();
  /** Stops every run that has begun. */
  private current = new AbortController();
  /** The runs that have yet to end, with the signal that stops each. */
  private readonly running = new Map<Promise<unknown>, AbortSignal | undefined>();
  private disposed = false;

  constructor(
    private readonly model: Model,
    private readonly defaults: SolveOptions,
    private readonly platform: Platform,
  ) {
    systemOf(model);
    rejectUnknownKeys(checkObject(defaults, "options"), KEYS, "options", "an option");
  }

  async solve(options: SolveOptions = {}): Promise<Result> {
    return (await this.execute(this.begin(this.check(options, "whole")))).result;
  }

  chunks(options: SolveOptions = {}): AsyncGenerator<Result> {
    return this.inChunks(this.begin(this.check(options, "chunks")));
  }

  start(options: LiveOptions = {}): LiveEnsemble {
    const { time = this.defaults.span?.[0] ?? this.model.spec.span?.[0] ?? 0, ...rest } =
      checkObject(options, "options");
    const start = checkFinite(time, "time");
    for (const key of ["span", "saveAt"])
      if (key in given(rest)) throw new InputError(key, "is not an option of start.");
    const request = this.check(rest, "live", { span: [start, start], saveAt: undefined });
    return new Live(this.model, request, (next, before) => this.execute(this.begin(next), before));
  }

  dispose(): void {
    this.disposed = true;
    this.current.abort(new DOMException("The solver was disposed of.", "AbortError"));
    this.resources.dispose();
  }

  [DISPOSE](): void {
    this.dispose();
  }

  private check(options: SolveOptions, purpose: Purpose, imposed: SolveOptions = {}): Request {
    return checkOptions(this.model, { ...this.defaults, ...given(options), ...imposed }, purpose);
  }

  /** Ties a request to the solver's life, and stops the older runs if it asks for that. */
  private begin(request: Request): Request {
    const { settings } = request;
    if (this.disposed) throw new InputError("solver", "has been disposed of. Make another.");
    if (settings.cancelPrevious) {
      this.current.abort(new DOMException("A newer run took this one's place.", "AbortError"));
      this.current = new AbortController();
    }
    const signal = either(settings.signal, this.current.signal);
    return { ...request, settings: { ...settings, signal } };
  }

  /** Runs that were stopped give up their buffers before this one asks for any, so that a memory budget holds. */
  private execute(request: Request, before?: Results): Promise<{ result: Result; block: Results }> {
    const stopped = [...this.running].flatMap(([run, signal]) => (signal?.aborted ? [run] : []));
    const run = Promise.allSettled(stopped).then(() =>
      execute(this.model, request, this.platform, this.resources, before),
    );
    this.running.set(run, request.settings.signal);
    return run.finally(() => this.running.delete(run));
  }

  private async *inChunks({ job, inputs, settings }: Request): AsyncGenerator<Result> {
    const total = inputs.count;
    for (let first = 0; first < total; first += settings.chunkSize) {
      const count = Math.min(settings.chunkSize, total - first);
      const onProgress = ({ finished, fraction, phase }: Progress): void =>
        settings.onProgress?.({
          finished: first + finished,
          total,
          fraction: (first + fraction * count) / total,
          phase,
        });
      const chunk = gather(
        inputs,
        allIndices(count).map((i) => first + i),
      );
      yield (
        await this.execute({
          job,
          inputs: chunk,
          settings: { ...settings, onProgress, firstMember: settings.firstMember + first },
        })
      ).result;
    }
  }
}

/** The package's two ways to solve, for one platform. */
export function solversOn(platform: Platform): { solve: Solve; createSolver: CreateSolver } {
  const createSolver = (model: Model, defaults: SolveOptions = {}): ModelSolver =>
    new ModelSolver(model, defaults, platform);
  const solve = async (model: Model, options?: SolveOptions): Promise<Result> => {
    const solver = createSolver(model);
    try {
      return await solver.solve(options);
    } finally {
      solver.dispose();
    }
  };
  return { solve: solve as Solve, createSolver: createSolver as CreateSolver };
}
