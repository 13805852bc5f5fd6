/** Lines may quote a file, whose control characters must not reach the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "\uFFFD");
}

/** Writes lines for the user, on standard error. */
export function printMessage(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

/** At full precision, and with an exponent where a row of zeros would be hard to count. */
export function formatExact(value: number): string {
  return value !== 0 && (Math.abs(value) >= 1e7 || Math.abs(value) < 1e-3)
    ? value.toExponential().replace("+", "")
    : String(value);
}

/** "1 member", "2,048 members". */
export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

const RANGES_SHOWN = 40;

/** Rising whole numbers, as "0, 3-5, 9". */
export function formatRanges(numbers: readonly number[]): string {
  const starts = numbers.filter((number, i) => numbers[i - 1] !== number - 1);
  const ends = numbers.filter((number, i) => numbers[i + 1] !== number + 1);
  const ranges = starts
    .slice(0, RANGES_SHOWN)
    .map((start, i) => (start === ends[i] ? `${start}` : `${start}-${ends[i]}`));
  return (
    ranges.join(", ") +
    (starts.length > RANGES_SHOWN ? `, ... (${formatCount(numbers.length)} in all)` : "")
  );
}

export function formatSeconds(seconds: number, decimals = 2): string {
  if (seconds < 100) return `${seconds.toFixed(decimals)} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 100
    ? `${minutes} min ${Math.floor(seconds % 60)} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
