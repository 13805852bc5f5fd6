// A comparison in words and cells, the same on a terminal and on a page.
import type { Adapter } from "../api/types.js";
import type { Comparison } from "./compare.js";
import type { Point } from "./throughput.js";
import { rateOf } from "./timing.js";

export const SOFTWARE_CAVEAT = "a software adapter: its times say nothing about a real GPU";

/** Timings are not good for more than three digits. */
export function rounded(value: number): string {
  return value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
}

export function describeAdapter({ name, software }: Adapter): string {
  return software ? `${name} (${SOFTWARE_CAVEAT})` : name;
}

export function describeWinner({ gpu, gpuWinsFrom }: Comparison): string {
  const largest = gpu?.bySize.at(-1)?.members;
  if (largest === undefined) return "not measured";
  return gpuWinsFrom === undefined
    ? `at no size up to ${largest.toLocaleString("en-US")}`
    : `from a size of ${gpuWinsFrom.toLocaleString("en-US")}`;
}

export const POINT_HEADER = [
  "Members",
  "Members/s",
  "Median digits",
  "Worst digits",
  "Ended in",
] as const;

/** Where the members ended, with counts only if they did not all end alike. */
export function describeEndings({
  precisions,
  failed,
}: Pick<Point, "precisions" | "failed">): string {
  const endings = Object.entries({ ...precisions, failed }).filter(([, count]) => count > 0);
  if (endings.length === 1) return endings[0][0];
  return endings.map(([name, count]) => `${count.toLocaleString("en-US")} ${name}`).join(", ");
}

export function pointCells(point: Point): string[] {
  return [
    point.members.toLocaleString("en-US"),
    rounded(rateOf(point)),
    point.digits?.median.toFixed(1) ?? "-",
    point.digits?.worst.toFixed(1) ?? "-",
    describeEndings(point),
  ];
}
