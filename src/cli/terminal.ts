// Writes messages for the user, and formats what goes into them.
import { formatCount } from "../uq/wording.js";

const LABEL_WIDTH = 11;

/** Lines may quote a file, whose control characters must not reach the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "\uFFFD");
}

/** Writes lines for the user, on standard error. */
export function printMessage(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** A line whose text is aligned with that of other labelled lines. */
export function labelled(label: string, text: string): string {
  return `${label}:`.padEnd(LABEL_WIDTH) + text;
}

/** A further line under a labelled one. */
export function unlabelled(text: string): string {
  return " ".repeat(LABEL_WIDTH) + text;
}

/** At full precision, and with an exponent where a row of zeros would be hard to count. */
export function formatExact(value: number): string {
  const size = Math.abs(value);
  const needsExponent = size !== 0 && (size >= 1e7 || size < 1e-3);
  return needsExponent ? value.toExponential().replace("+", "") : String(value);
}

const RANGES_SHOWN = 40;

/** Rising whole numbers, as "0, 3-5, 9". */
export function formatRanges(numbers: readonly number[]): string {
  const starts = numbers.filter((number, i) => numbers[i - 1] !== number - 1);
  const ends = numbers.filter((number, i) => numbers[i + 1] !== number + 1);
  const ranges = starts
    .slice(0, RANGES_SHOWN)
    .map((start, i) => (start === ends[i] ? `${start}` : `${start}-${ends[i]}`));
  if (starts.length > RANGES_SHOWN) ranges.push(`... (${formatCount(numbers.length)} in all)`);
  return ranges.join(", ");
}

export function formatSeconds(seconds: number, decimals = 2): string {
  if (seconds < 100) return `${seconds.toFixed(decimals)} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 100
    ? `${minutes} min ${Math.floor(seconds % 60)} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
