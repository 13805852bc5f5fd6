// The order of a sparse solve on the GPU: the rows of L, and then those of U, cut into runs and
// shared out in levels. The factors' entries lie in that same order, so a solve uses each line of
// the cache whole, and once.
import type { Elimination } from "../../../model/system/elimination.js";
import { cutRange, sharesOf, startsOf } from "./levels.js";

export interface SolvePlan {
  /** For each entry of the Elimination, its place. */
  readonly place: Uint32Array;
  /** For each place, its column, as a state. */
  readonly column: Uint32Array;
  /** For each run: its row's state, its first place, and 1 if it ends with the row's pivot. */
  readonly runState: Uint32Array;
  readonly runStart: Uint32Array;
  readonly runPivots: Uint32Array;
  /** The first run of each share. */
  readonly solveShares: Uint32Array;
}

/** Some of a row's entries, from `first` up to `end`. */
interface Run {
  readonly state: number;
  readonly first: number;
  readonly end: number;
  readonly hasPivot: boolean;
}

/** The shares of one triangle, whose rows are given in an order in which they can be solved. */
function triangleShares(rows: readonly Run[], { column }: Elimination, hands: number): Run[][] {
  const runs: Run[] = [];
  const needs: number[][] = [];
  const latestRun = new Map<number, number>();
  for (const row of rows) {
    for (const [first, end] of cutRange(row.first, row.end, hands)) {
      const read = [row.state, ...column.subarray(first, end)];
      needs.push(read.flatMap((state) => latestRun.get(state) ?? []));
      latestRun.set(row.state, runs.length);
      runs.push({ state: row.state, first, end, hasPivot: row.hasPivot && end === row.end });
    }
  }
  const tasks = {
    count: runs.length,
    costOf: (run: number) => 1 + runs[run].end - runs[run].first,
    needsOf: (run: number) => needs[run],
  };
  return sharesOf(tasks, hands).map((share) => share.map((run) => runs[run]));
}

export function solvePlanOf(elimination: Elimination, hands: number): SolvePlan {
  const { order, rowStart, pivot, column } = elimination;
  const lower = Array.from(order, (state, position): Run => {
    return { state, first: rowStart[position], end: pivot[state], hasPivot: false };
  });
  const upper = Array.from(order, (state, position): Run => {
    return { state, first: pivot[state] + 1, end: rowStart[position + 1], hasPivot: true };
  });
  // U overwrites what L reads, so it begins in a new level.
  const shares = [
    ...triangleShares(lower, elimination, hands),
    ...triangleShares(upper.toReversed(), elimination, hands),
  ];

  const runs = shares.flat();
  const entriesOfRuns = runs.map(({ state, first, end, hasPivot }) => {
    const entries = Array.from({ length: end - first }, (_, n) => first + n);
    return hasPivot ? [...entries, pivot[state]] : entries;
  });
  const entries = entriesOfRuns.flat();
  const place = new Uint32Array(entries.length);
  for (const [at, entry] of entries.entries()) place[entry] = at;
  return {
    place,
    column: Uint32Array.from(entries, (entry) => column[entry]),
    runState: Uint32Array.from(runs, (run) => run.state),
    runStart: startsOf(entriesOfRuns),
    runPivots: Uint32Array.from(runs, (run) => Number(run.hasPivot)),
    solveShares: startsOf(shares),
  };
}
