// What an app does with a solver, written once for Node and for the page. Each scenario reports
// plain data.
import type { LiveOptions, ModelSpec, Progress, SolveOptions, Solver } from "../../src/index.js";
import { plain, type Solved } from "./solved.js";

/** Makes a solver on the back end under test. */
export type Open = (spec: ModelSpec, defaults?: SolveOptions) => Solver;

export type Move =
  | { readonly to: number; readonly saveAt?: number[]; readonly stopped?: true }
  | { readonly set: Record<string, number | number[]> };

/** "fulfilled", or the name of the error. */
export const ending = (promise: Promise<unknown>): Promise<string> =>
  promise.then(
    () => "fulfilled",
    (error: Error) => error.name,
  );

/**
 * The results of the calls of `advanceTo` that were not stopped. All moves are made at once, and so
 * must queue.
 */
async function live(
  open: Open,
  spec: ModelSpec,
  options: LiveOptions,
  moves: readonly Move[],
): Promise<Solved[]> {
  let interrupt: AbortController | undefined;
  using solver = open(spec);
  const ensemble = solver.start({
    ...options,
    onProgress: ({ phase }) => phase === "solving" && interrupt?.abort(),
  });
  const results: Promise<Solved>[] = [];
  for (const move of moves) {
    if ("set" in move) ensemble.set(move.set);
    else if (!move.stopped)
      results.push(ensemble.advanceTo(move.to, { saveAt: move.saveAt }).then(plain));
    else {
      await Promise.all(results);
      interrupt = new AbortController();
      if (
        (await ending(ensemble.advanceTo(move.to, { signal: interrupt.signal }))) !== "AbortError"
      )
        throw new Error("The call was not stopped.");
    }
  }
  return await Promise.all(results);
}

async function runs(
  open: Open,
  spec: ModelSpec,
  defaults: SolveOptions,
  ...each: SolveOptions[]
): Promise<Solved[]> {
  using solver = open(spec, defaults);
  const results: Solved[] = [];
  for (const options of each) results.push(plain(await solver.solve(options)));
  return results;
}

async function chunks(
  open: Open,
  spec: ModelSpec,
  options: SolveOptions,
  wanted = Infinity,
): Promise<{ parts: Solved[]; reports: Progress[] }> {
  using solver = open(spec);
  const parts: Solved[] = [];
  const reports: Progress[] = [];
  for await (const part of solver.chunks({
    ...options,
    onProgress: (report) => reports.push(report),
  }))
    if (parts.push(plain(part)) === wanted) break;
  return { parts, reports };
}

/** Begins a run that would take minutes, and waits until it is stepping. */
export async function underWay(
  solver: Solver,
  options: SolveOptions = {},
): Promise<{ ended: Promise<string> }> {
  return new Promise((resolve, reject) => {
    const run = solver.solve({
      ...options,
      maxStep: 1e-9,
      maxSteps: 1e9,
      precision: "f32",
      onProgress: ({ phase }) => phase === "solving" && resolve({ ended }),
    });
    const ended = ending(run);
    run.catch(reject);
  });
}

/** An older run is under way, a second has only been asked for, and a third cancels both. */
async function cancelling(
  open: Open,
  spec: ModelSpec,
  options: SolveOptions,
): Promise<{ older: string[]; newest: Solved; bystander: string }> {
  using solver = open(spec);
  using other = open(spec);
  const { ended } = await underWay(solver);
  const [second, bystander] = [solver, other].map((each) => ending(each.solve(options)));
  const newest = plain(await solver.solve({ ...options, cancelPrevious: true }));
  return { older: [await ended, await second], newest, bystander: await bystander };
}

/** How two runs end that overlap, and the second of which is refused or does not cancel. */
async function overlapping(
  open: Open,
  spec: ModelSpec,
  first: SolveOptions,
  second: SolveOptions,
): Promise<(Solved | string)[]> {
  using solver = open(spec);
  return await Promise.all(
    [first, second].map((options) =>
      solver.solve(options).then(plain, (error: Error) => error.name),
    ),
  );
}

async function disposing(
  open: Open,
  spec: ModelSpec,
  how: "dispose" | "symbol",
): Promise<Record<string, string>> {
  const solver = open(spec);
  const [ensemble, parts] = [solver.start(), solver.chunks()];
  const { ended } = await underWay(solver);
  for (let twice = 0; twice < 2; twice++) solver[how === "symbol" ? Symbol.dispose : "dispose"]();
  return {
    running: await ended,
    chunks: await ending(parts.next()),
    solve: await ending(solver.solve()),
    advance: await ending(ensemble.advanceTo(1)),
  };
}

/** A signal given to `start` holds for a call that brings one of its own. */
async function twoSignals(open: Open, spec: ModelSpec): Promise<{ ended: string; time: number }> {
  using solver = open(spec);
  const ensemble = solver.start({ signal: AbortSignal.abort() });
  return {
    ended: await ending(ensemble.advanceTo(1, { signal: new AbortController().signal })),
    time: ensemble.time,
  };
}

export const scenarios = { live, runs, chunks, cancelling, overlapping, disposing, twoSignals };
