// Numbers as a reader wants them.

const MOST_DIGITS = 15;

export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "–" : `${value < 0 ? "−" : ""}∞`;
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6);
  return (plain ? String(rounded) : rounded.toExponential().replace("+", "")).replace(/^-/, "−");
}

/** With enough digits to tell apart values that lie between `low` and `high`. */
export function formatWithin(low: number, high: number, digits = 3): (value: number) => string {
  const shared = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low)));
  return (value) =>
    formatNumber(
      value,
      Math.min(MOST_DIGITS, digits + (Number.isFinite(shared) ? Math.max(0, shared) : 1)),
    );
}

export function atTime(t: number): string {
  return Number.isNaN(t)
    ? "at the end of each member's span"
    : `at t = ${formatNumber(t, MOST_DIGITS)}`;
}

/** The least and the greatest of the finite values. */
export function extent(values: Iterable<number>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values)
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}
