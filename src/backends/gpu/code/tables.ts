// The read-only words that kernels walk: the schemes' coefficients, the plans of the LU, and
// table-driven programs.
import type { Scheme } from "../../../method/scheme.js";
import { offsets } from "../../offsets.js";
import type { Layout } from "./layout.js";
import { ERROR_COLUMNS } from "./shapes.js";
import { pairOf } from "./wgsl-text.js";

type Rows = readonly (readonly number[])[];

/** Runs of words by name, in the order in which they lie. */
export type Regions = Record<string, ArrayLike<number>>;

export interface Tables {
  readonly words: Uint32Array<ArrayBuffer>;
  /** The start of each region. The schemes come first. */
  readonly regions: Record<string, number>;
  /** The start of each part of a scheme, within that scheme. */
  readonly scheme: Record<string, number>;
}

const asFloat = new Float32Array(1);
const asBits = new Uint32Array(asFloat.buffer);

function bitsOf(value: number): number {
  asFloat[0] = value;
  return asBits[0];
}

/** The bit patterns of a number as a pair of f32. */
export function pairBits(value: number): number[] {
  return pairOf(value).map(bitsOf);
}

function padded(values: readonly number[], length: number): number[] {
  return Array.from({ length }, (_, n) => values[n] ?? 0);
}

/** A matrix row by row, padded with zeros. */
function paddedRows(rows: Rows, rowCount: number, columnCount: number): number[] {
  return Array.from({ length: rowCount }, (_, i) => padded(rows[i] ?? [], columnCount)).flat();
}

/** What divided differences are multiplied by, a row for each degree. A doubled node gets zero. */
function inverseGapsOf(points: readonly number[]): Rows {
  return points
    .slice(1)
    .map((_, row) =>
      points.slice(row + 1).map((point, n) => (point === points[n] ? 0 : 1 / (point - points[n]))),
    );
}

/** A scheme's words, part by part. Every scheme of a layout has parts of the same sizes. */
function schemeRegions(
  scheme: Scheme,
  { mostStages, mostNodes, realWords }: Layout,
): Record<string, number[]> {
  const { stages, advance, c, points, past } = scheme;
  const reals = (values: number[]): number[] =>
    values.flatMap((value) => pairBits(value).slice(0, realWords));
  // The nodes come newest first: the stages backward, the start, and the old points.
  const byNode = (ofStages: readonly number[], ofPast: readonly number[]): number[] => [
    ...ofStages.toReversed(),
    0,
    ...ofPast,
  ];
  const D = scheme.D.map((row, stage) => byNode(row, scheme.Dpast[stage]));
  const blendByColumn = scheme.blend.map((_, column) => scheme.blend.map((row) => row[column]));
  return {
    order: [scheme.order],
    stages: [stages],
    evaluated: [scheme.evaluated],
    advance: [advance],
    nodes: [points.length],
    highDegree: [scheme.highDegree],
    nextDifferenceWeight: [bitsOf(scheme.nextDifferenceWeight)],
    gamma: reals([scheme.gamma]),
    // How far each stage is before the step's end. Times are pairs in both precisions.
    back: padded(
      c.map((abscissa) => advance - abscissa),
      mostStages,
    ).flatMap(pairBits),
    // The nodes, in units of h from the step's start, and from its end.
    abscissae: reals(padded(byNode(c.slice(0, stages), past), mostNodes)),
    points: reals(padded(points, mostNodes)),
    inverseGaps: reals(paddedRows(inverseGapsOf(points), mostNodes - 1, mostNodes)),
    D: reals(paddedRows(D, mostStages, mostNodes)),
    blendByColumn: reals(paddedRows(blendByColumn, mostStages, mostStages)),
    errorOnce: paddedRows(scheme.errorOnce, mostStages, ERROR_COLUMNS).map(bitsOf),
    errorTwice: paddedRows(scheme.errorTwice, mostStages, ERROR_COLUMNS).map(bitsOf),
  };
}

function offsetsOf(regions: Regions): Record<string, number> {
  const sizes = Object.entries(regions).map(([name, words]) => [name, words.length] as const);
  return offsets(Object.fromEntries(sizes));
}

export function buildTables(schemes: readonly Scheme[], layout: Layout, others: Regions): Tables {
  const parts = schemes.map((scheme) => schemeRegions(scheme, layout));
  const all: Regions = { schemes: parts.flatMap((part) => Object.values(part).flat()), ...others };
  const regions = offsetsOf(all);
  const words = new Uint32Array(regions.end);
  for (const [name, region] of Object.entries(all)) words.set(region, regions[name]);
  return { words, regions, scheme: offsetsOf(parts[0]) };
}
