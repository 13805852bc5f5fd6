/** Whether something stays as it was on the way from `a` to `b`. It may err only toward false. */
export type StaysSame = (a: number, b: number) => boolean;

/**
 * Ranges cannot always show that something stays as it is (in `sin(t) - sin(t) > 0`, never). So the
 * search comes to trust the ends of short intervals, and of ever longer ones.
 */
export interface Patience {
  /** It goes on to a coarser resolution after so many bisections. */
  readonly bisections: number;
  /** The first such resolution, as a share of the whole way, and the factor to the next. */
  readonly firstResolution: number;
  readonly coarsening: number;
}

/**
 * The first place on the way from `from` to `to` at which something has changed, if there is one.
 * It bisects, so a change is found however soon it is undone. `cuts` are places at which to try
 * first, the farthest first.
 */
export function firstChange(
  staysSame: StaysSame,
  from: number,
  to: number,
  patience: Patience,
  cuts: readonly number[] = [],
): number | undefined {
  // The ends of the intervals that are still to be searched, the nearest last.
  const ends = [to, ...cuts];
  let resolution = 0;
  let bisections = 0;
  let reached = from;
  while (ends.length > 0) {
    const end = ends[ends.length - 1];
    const middle = reached + (end - reached) / 2;
    const indivisible = middle === reached || middle === end;
    const trustEnds = indivisible || Math.abs(end - reached) <= resolution;
    if (staysSame(trustEnds ? end : reached, end)) {
      reached = end;
      ends.pop();
    } else if (indivisible) {
      return end;
    } else {
      ends.push(middle);
      bisections++;
      if (bisections % patience.bisections !== 0) continue;
      const first = patience.firstResolution * Math.abs(to - from);
      resolution = Math.max(patience.coarsening * resolution, first);
    }
  }
  return undefined;
}
