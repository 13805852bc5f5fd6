/**
 * Lays regions of the given sizes end to end, each padded to a multiple of `unit`. Gives the start
 * of each, and as `end` the size of the whole.
 */
export function offsets<Name extends string>(
  sizes: Record<Name, number>,
  unit = 1,
): Record<Name | "end", number> {
  let end = 0;
  const starts = Object.entries<number>(sizes).map(([name, size]) => {
    const start = end;
    end += Math.ceil(size / unit) * unit;
    return [name, start];
  });
  return { ...Object.fromEntries(starts), end };
}
