/** How many of some ascending times are no later than one, by bisection. */
export function countUpTo(times: Float64Array, time: number): number {
  let below = 0;
  let above = times.length;
  while (below < above) {
    const middle = (below + above) >> 1;
    if (times[middle] <= time) below = middle + 1;
    else above = middle;
  }
  return below;
}
