// The mean and the maximum of a function over one step. It is smooth there, except where it has a
// condition or a kink.
import { STATISTICS } from "../tuning/accuracy.js";

export type Curve = (x: number) => number;
type Stretch = readonly [from: number, to: number];

interface Point {
  readonly x: number;
  readonly value: number;
}

/** A function is first looked at on this many equal parts: the quarters of two halves. */
const PARTS = 8;
const GOLDEN_SECTION = (3 - Math.sqrt(5)) / 2;
const MOST_HALVINGS = 40;

/** The values of the function in hand at the ends of the parts. */
const samples = new Float64Array(PARTS + 1);

function placeOf(i: number, a: number, b: number): number {
  return i === PARTS ? b : a + ((b - a) * i) / PARTS;
}

function sample(f: Curve, a: number, b: number): void {
  for (let i = 0; i <= PARTS; i++) samples[i] = f(placeOf(i, a, b));
}

/** The mean of f from a to b, by adaptive Simpson's rule, to `rtol` of the size of f. */
export function meanOver(f: Curve, a: number, b: number, rtol: number): number {
  sample(f, a, b);
  let size = 0;
  for (const value of samples) size = Math.max(size, Math.abs(value));
  const tolerance = STATISTICS.shareOfRtol * rtol * size;
  let evaluations = 0;

  /** The mean over a stretch that is so many halvings of the whole, from its quarter points. */
  const mean = (from: number, halvings: number, [f0, f1, f2, f3, f4]: number[]): number => {
    const share = 2 ** -halvings;
    const coarse = (f0 + 4 * f2 + f4) / 6;
    const fine = (f0 + 4 * f1 + 2 * f2 + 4 * f3 + f4) / 12;
    const isRough = share * Math.abs(fine - coarse) > tolerance;
    const mayHalve = halvings <= MOST_HALVINGS && evaluations <= STATISTICS.mostEvaluations;
    if (!isRough || !mayHalve) return fine + (fine - coarse) / 15;

    evaluations += 4;
    const eighth = ((b - a) * share) / 8;
    const at = (eighths: number): number => f(from + eighths * eighth);
    const left = mean(from, halvings + 1, [f0, at(1), f1, at(3), f2]);
    const right = mean(from + 4 * eighth, halvings + 1, [f2, at(5), f3, at(7), f4]);
    return (left + right) / 2;
  };

  const left = mean(a, 1, quarterPoints(0));
  const right = mean((a + b) / 2, 1, quarterPoints(PARTS / 2));
  return (left + right) / 2;
}

function quarterPoints(first: number): number[] {
  return [
    samples[first],
    samples[first + 1],
    samples[first + 2],
    samples[first + 3],
    samples[first + 4],
  ];
}

/** The highest point of f between two places, by golden sections. `rise` bounds the gain. */
function climb(f: Curve, near: number, far: number, rise: number, rtol: number): Point {
  let x = near + GOLDEN_SECTION * (far - near);
  let value = f(x);
  let doubt = rise;
  while (doubt > STATISTICS.shareOfRtol * rtol * Math.max(Math.abs(value), rise)) {
    const probe = x + GOLDEN_SECTION * (far - x);
    const probed = f(probe);
    if (probed > value) {
      near = x;
      x = probe;
      value = probed;
    } else {
      far = near;
      near = probe;
    }
    doubt *= 1 - GOLDEN_SECTION;
  }
  return { x, value };
}

/** The peaks of f beside those local peaks of its samples that could rise above `level`. */
function peaksAbove(level: number, f: Curve, a: number, b: number, rtol: number): Point[] {
  const peaks: Point[] = [];
  for (let i = 0; i <= PARTS; i++) {
    const before = Math.max(i - 1, 0);
    const after = Math.min(i + 1, PARTS);
    if (samples[i] < samples[before] || samples[i] < samples[after]) continue;
    // At an end, two samples may be level with a peak between them. Only the curvature at the next
    // sample shows that.
    const inner = Math.min(Math.max(i, 1), PARTS - 1);
    const bendHere = 2 * samples[i] - samples[before] - samples[after];
    const bendInside = 2 * samples[inner] - samples[inner - 1] - samples[inner + 1];
    const rise = Math.max(bendHere, bendInside);
    if (!(rise > 0) || samples[i] + rise < level) continue;
    peaks.push(climb(f, placeOf(before, a, b), placeOf(after, a, b), rise, rtol));
  }
  return peaks;
}

/** The larger of `best` and the maximum of f from a to b. */
export function maximumOver(f: Curve, a: number, b: number, best: number, rtol: number): number {
  sample(f, a, b);
  for (let i = 0; i <= PARTS; i++) best = Math.max(best, samples[i]);
  for (const { value } of peaksAbove(best, f, a, b, rtol)) best = Math.max(best, value);
  return best;
}

/** The samples of g, and any peaks and troughs between them that may cross zero, from a to b. */
function outlineOf(g: Curve, a: number, b: number, rtol: number): Point[] {
  sample(g, a, b);
  const points: Point[] = Array.from(samples, (value, i) => ({ x: placeOf(i, a, b), value }));
  for (const sign of [1, -1]) {
    const mayCross = samples.some((value) => value <= 0);
    const peaks = mayCross ? peaksAbove(0, (x) => sign * g(x), a, b, rtol) : [];
    for (const { x, value } of peaks) points.push({ x, value: sign * value });
    for (let i = 0; i <= PARTS; i++) samples[i] = -samples[i];
  }
  return points.sort((one, other) => one.x - other.x);
}

/** −1, 0, 1 or NaN. Adding 0 turns −0 into 0. */
function signOf(value: number): number {
  return Math.sign(value) + 0;
}

/** Cuts a stretch where the smooth function g changes its sign, even twice between two samples. */
function cutAtZeros(g: Curve, [a, b]: Stretch, rtol: number): Stretch[] {
  const points = outlineOf(g, a, b, rtol);
  const stretches: Stretch[] = [];
  let start = a;
  for (let i = 1; i < points.length; i++) {
    const sign = signOf(points[i - 1].value);
    if (Object.is(sign, signOf(points[i].value))) continue;
    let low = points[i - 1].x;
    let high = points[i].x;
    for (let halving = 0; halving < MOST_HALVINGS; halving++) {
      const middle = (low + high) / 2;
      if (signOf(g(middle)) === sign) low = middle;
      else high = middle;
    }
    stretches.push([start, low]);
    start = high;
  }
  return [...stretches, [start, b]];
}

/**
 * The stretches from a to b on which none of an output's borders changes its sign, so that the
 * output is smooth there. Each border is itself smooth between the zeros of those before it.
 */
export function smoothStretches(
  borders: readonly Curve[],
  a: number,
  b: number,
  rtol: number,
): Stretch[] {
  let stretches: Stretch[] = [[a, b]];
  for (const border of borders) {
    if (stretches.length >= STATISTICS.mostStretches) break;
    stretches = stretches.flatMap((stretch) => cutAtZeros(border, stretch, rtol));
  }
  return stretches;
}
