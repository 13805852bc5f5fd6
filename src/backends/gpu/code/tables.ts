// The read-only words that kernels walk: the schemes' coefficients, the elimination, and
// table-driven programs.
import type { Scheme } from "../../../method/scheme.js";
import type { Elimination, Pattern } from "../../../model/system/elimination.js";
import { offsets } from "../../offsets.js";
import type { Layout } from "./layout.js";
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
  const pairs = values.map(pairOf);
  return [...pairs.map(([hi]) => bitsOf(hi)), ...pairs.map(([, lo]) => bitsOf(lo))];
}

const wordsFor = (count: number, wordsOf: (n: number) => number[]): number[] =>
  Array.from({ length: count }, (_, n) => wordsOf(n)).flat();

/** A list for `coefficient` in scheme.wgsl, padded with zeros. */
function oneByOne(values: readonly number[], length: number): number[] {
  return wordsFor(length, (n) => pairBits([values[n] ?? 0]));
}

/** A list for `coefficients` in scheme.wgsl. */
function inFours(groups: number, valueAt: (n: number) => number): number[] {
  return wordsFor(groups, (g) => pairBits([0, 1, 2, 3].map((lane) => valueAt(4 * g + lane))));
}

/** What divided differences are multiplied by, degree by degree. A doubled node gets zero. */
function inverseGapsOf(points: readonly number[]): number[] {
  const inverses: number[] = [];
  for (let degree = 1; degree < points.length; degree++) {
    for (let n = degree; n < points.length; n++) {
      const gap = points[n] - points[n - degree];
      inverses.push(gap === 0 ? 0 : 1 / gap);
    }
  }
  return inverses;
}

/** A scheme's words, part by part. Every scheme of a layout has parts of the same sizes. */
function schemeRegions(
  scheme: Scheme,
  { groups, mostPast, mostNodes }: Layout,
): Record<string, number[]> {
  const { stages, evaluated, points } = scheme;
  // A lane past the last evaluated stage repeats that stage.
  const byStage = (valueAt: (stage: number) => number): number[] =>
    inFours(groups, (lane) => valueAt(Math.min(lane, evaluated - 1)));
  const byColumn = (rows: Rows, columns: number): number[] =>
    wordsFor(columns, (j) => byStage((stage) => rows[stage]?.[j] ?? 0));
  return {
    order: [scheme.order],
    stages: [stages],
    evaluated: [evaluated],
    advance: [scheme.advance],
    pastCount: [scheme.past.length],
    nodes: [points.length],
    highDegree: [scheme.highDegree],
    nextDifferenceWeight: pairBits([scheme.nextDifferenceWeight]),
    gamma: pairBits([scheme.gamma]),
    c: byStage((stage) => scheme.c[stage]),
    // How far each stage is before the step's end.
    back: byStage((stage) => scheme.advance - scheme.c[stage]),
    past: inFours(Math.ceil(mostPast / 4), (n) => scheme.past[n] ?? 0),
    points: oneByOne(points, mostNodes),
    inverseGaps: oneByOne(inverseGapsOf(points), (mostNodes * (mostNodes - 1)) / 2),
    D: byColumn(scheme.D, 4 * groups),
    dPast: byColumn(scheme.Dpast, mostPast),
    blend: byColumn(scheme.blend, 4 * groups),
    errorOnce: byColumn(scheme.errorOnce, ERROR_LANES),
    errorTwice: byColumn(scheme.errorTwice, ERROR_LANES),
  };
}

function offsetsOf(regions: Regions): Record<string, number> {
  const sizes = Object.entries(regions).map(([name, words]) => [name, words.length] as const);
  return offsets(Object.fromEntries(sizes));
}

/** In both of these, `source` is an entry's index in the Jacobian plus one, or zero for none. */
export function sparseRegions({ source, ...rest }: Elimination): Regions {
  return { ...rest, source: source.map((index) => index + 1) };
}

export function denseRegions(states: number, pattern: Pattern): Regions {
  const source = new Uint32Array(states * states);
  for (const [index, { row, column }] of pattern.entries())
    source[row * states + column] = index + 1;
  return { source };
}

export function buildTables(schemes: readonly Scheme[], layout: Layout, others: Regions): Tables {
  const parts = schemes.map((scheme) => schemeRegions(scheme, layout));
  const all: Regions = { schemes: parts.flatMap((part) => Object.values(part).flat()), ...others };
  const regions = offsetsOf(all);
  const words = new Uint32Array(regions.end);
  for (const [name, region] of Object.entries(all)) words.set(region, regions[name]);
  return { words, regions, scheme: offsetsOf(parts[0]) };
}
