// Numbers as a reader wants them.

/** As many as any double has right. */
export const MOST_DIGITS = 15;

export function formatNumber(value: number, digits = 4): string {
  if (Number.isNaN(value)) return "–";
  if (!Number.isFinite(value)) return value < 0 ? "−∞" : "∞";
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6);
  const text = plain ? String(rounded) : rounded.toExponential().replace("+", "");
  return text.replace(/^-/, "−");
}

/** With enough digits to tell apart values that lie between `low` and `high`. */
export function formatWithin(low: number, high: number, digits = 3): (value: number) => string {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const sharedDigits = Math.floor(Math.log10(size / (high - low)));
  const extraDigits = Number.isFinite(sharedDigits) ? Math.max(0, sharedDigits) : 1;
  const shown = Math.min(MOST_DIGITS, digits + extraDigits);
  return (value) => formatNumber(value, shown);
}

/** The least and the greatest of the finite values. */
export function extent(values: Iterable<number>): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return [low, high];
}
