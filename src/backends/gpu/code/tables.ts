// The read-only words that kernels walk: the schemes' coefficients, the elimination, and table-driven programs.
import type { Scheme } from "../../../method/scheme.js";
import type { Elimination, Pattern } from "../../../model/system/elimination.js";
import { offsets } from "../../offsets.js";
import type { Layout } from "./layout.js";

type Rows = readonly (readonly number[])[];

/** Lanes of a real4 that the error estimate can fill. */
const ERROR_LANES = 3;

const asFloat = new Float32Array(1);
const asBits = new Uint32Array(asFloat.buffer);

function bitsOf(value: number): number {
  asFloat[0] = value;
  return asBits[0];
}

/** The bit patterns of numbers as pairs of f32: first every leading part, then every remainder. */
export function pairBits(values: readonly number[]): number[] {
  return values.map(bitsOf).concat(values.map((value) => bitsOf(value - Math.fround(value))));
}

/** A scheme's words, region by region. Every scheme of a layout has regions of the same sizes. */
function schemeRegions(
  scheme: Scheme,
  { groups, mostPast, mostNodes }: Layout,
): Record<string, number[]> {
  const { stages, evaluated, points } = scheme;
  const single = (values: readonly number[], length: number): number[] =>
    Array.from({ length }, (_, i) => pairBits([values[i] ?? 0])).flat();
  const inFours = (count: number, valueAt: (lane: number) => number): number[] =>
    Array.from({ length: count }, (_, g) =>
      pairBits([0, 1, 2, 3].map((lane) => valueAt(4 * g + lane))),
    ).flat();
  // A lane past the last evaluated stage repeats that stage.
  const byStage = (valueAt: (stage: number) => number): number[] =>
    inFours(groups, (lane) => valueAt(Math.min(lane, evaluated - 1)));
  const byColumn = (rows: Rows, columns: number): number[] =>
    Array.from({ length: columns }, (_, j) => byStage((stage) => rows[stage]?.[j] ?? 0)).flat();
  const gaps = points.flatMap((_, degree) =>
    degree === 0 ? [] : points.slice(degree).map((point, n) => point - points[n]),
  );
  return {
    order: [scheme.order],
    stages: [stages],
    evaluated: [evaluated],
    advance: [scheme.advance],
    pastCount: [scheme.past.length],
    nodes: [points.length],
    roughDegree: [scheme.highDegree],
    nextRoughWeight: pairBits([scheme.nextDifferenceWeight]),
    gamma: pairBits([scheme.gamma]),
    c: byStage((stage) => scheme.c[stage]),
    back: byStage((stage) => scheme.advance - scheme.c[stage]),
    past: inFours(Math.ceil(mostPast / 4), (n) => scheme.past[n] ?? 0),
    points: single(points, mostNodes),
    inverseGaps: single(
      gaps.map((gap) => (gap === 0 ? 0 : 1 / gap)),
      (mostNodes * (mostNodes - 1)) / 2,
    ),
    D: byColumn(scheme.D, 4 * groups),
    dPast: byColumn(scheme.Dpast, mostPast),
    blend: byColumn(scheme.blend, 4 * groups),
    errorOnce: byColumn(scheme.errorOnce, ERROR_LANES),
    errorTwice: byColumn(scheme.errorTwice, ERROR_LANES),
  };
}

function offsetsOf(regions: Record<string, ArrayLike<number>>): Record<string, number> {
  return offsets(
    Object.fromEntries(Object.entries(regions).map(([name, words]) => [name, words.length])),
  );
}

export function sparseRegions({ source, ...rest }: Elimination): Record<string, ArrayLike<number>> {
  return { ...rest, source: source.map((index) => index + 1) };
}

export function denseRegions(states: number, pattern: Pattern): Record<string, ArrayLike<number>> {
  const source = new Uint32Array(states * states);
  pattern.forEach(({ row, column }, index) => (source[row * states + column] = index + 1));
  return { source };
}

export interface Tables {
  readonly words: Uint32Array<ArrayBuffer>;
  /** The start of each region, and of each part of a scheme within it. The schemes come first. */
  readonly regions: Record<string, number>;
  readonly scheme: Record<string, number>;
}

export function buildTables(
  schemes: readonly Scheme[],
  layout: Layout,
  others: Record<string, ArrayLike<number>>,
): Tables {
  const parts = schemes.map((scheme) => schemeRegions(scheme, layout));
  const all: Record<string, ArrayLike<number>> = {
    schemes: parts.flatMap((part) => Object.values(part).flat()),
    ...others,
  };
  const regions = offsetsOf(all);
  const words = new Uint32Array(regions.end);
  for (const [name, region] of Object.entries(all)) words.set(region, regions[name]);
  return { words, regions, scheme: offsetsOf(parts[0]) };
}
