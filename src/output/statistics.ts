// The integral and the maximum of a function over one step. It is smooth there, except where it has a condition or a kink.

/** The function is first looked at on this many equal parts. A step's polynomial cannot wiggle much between them. */
const PARTS = 8;
const GOLDEN_SECTION = (3 - Math.sqrt(5)) / 2;
const MOST_HALVINGS = 40;
/** A function that is rough everywhere gets no more than this many further evaluations. */
const MOST_EVALUATIONS = 20_000;
/** Nor is a step cut further once it has this many stretches. */
const MOST_STRETCHES = 256;

type Stretch = readonly [from: number, to: number];

const samples = new Float64Array(PARTS + 1);

function placeOf(i: number, a: number, b: number): number {
  return i === PARTS ? b : a + ((b - a) * i) / PARTS;
}

function sample(f: (x: number) => number, a: number, b: number): void {
  for (let i = 0; i <= PARTS; i++) samples[i] = f(placeOf(i, a, b));
}

/** The mean of f from a to b, by adaptive Simpson's rule, to `rtol` of the size of f. */
export function meanOver(f: (x: number) => number, a: number, b: number, rtol: number): number {
  sample(f, a, b);
  let size = 0;
  for (const value of samples) size = Math.max(size, Math.abs(value));
  let evaluations = 0;
  // The mean over one part, which is this share of the whole, from its ends, middle and quarter points.
  const part = (
    from: number,
    share: number,
    depth: number,
    f0: number,
    f1: number,
    f2: number,
    f3: number,
    f4: number,
  ): number => {
    const coarse = (f0 + 4 * f2 + f4) / 6;
    const fine = (f0 + 4 * f1 + 2 * f2 + 4 * f3 + f4) / 12;
    if (
      !(share * Math.abs(fine - coarse) > 0.1 * rtol * size) ||
      depth === MOST_HALVINGS ||
      evaluations > MOST_EVALUATIONS
    )
      return fine + (fine - coarse) / 15;
    const eighth = ((b - a) * share) / 8;
    evaluations += 4;
    const left = part(
      from,
      share / 2,
      depth + 1,
      f0,
      f(from + eighth),
      f1,
      f(from + 3 * eighth),
      f2,
    );
    return (
      (left +
        part(
          from + 4 * eighth,
          share / 2,
          depth + 1,
          f2,
          f(from + 5 * eighth),
          f3,
          f(from + 7 * eighth),
          f4,
        )) /
      2
    );
  };
  const s = samples;
  return (
    (part(a, 0.5, 0, s[0], s[1], s[2], s[3], s[4]) +
      part((a + b) / 2, 0.5, 0, s[4], s[5], s[6], s[7], s[8])) /
    2
  );
}

/** The place and height of each local peak of the samples that could rise above `level`, found by golden sections. */
function peaksAbove(
  level: number,
  f: (x: number) => number,
  a: number,
  b: number,
  rtol: number,
): [at: number, height: number][] {
  const peaks: [number, number][] = [];
  for (let i = 0; i <= PARTS; i++) {
    const [before, after] = [Math.max(i - 1, 0), Math.min(i + 1, PARTS)];
    // At an end, two samples may be level with a peak between them. Only the next one's curvature shows that.
    const middle = Math.min(Math.max(i, 1), PARTS - 1);
    const drop = Math.max(
      2 * samples[i] - samples[before] - samples[after],
      2 * samples[middle] - samples[middle - 1] - samples[middle + 1],
    );
    if (
      samples[i] < samples[before] ||
      samples[i] < samples[after] ||
      !(drop > 0) ||
      samples[i] + drop < level
    )
      continue;
    let [near, far] = [placeOf(before, a, b), placeOf(after, a, b)];
    let inner = near + GOLDEN_SECTION * (far - near);
    let peak = f(inner);
    for (
      let width = drop;
      width > 0.1 * rtol * Math.max(Math.abs(peak), drop);
      width *= 1 - GOLDEN_SECTION
    ) {
      const probe = inner + GOLDEN_SECTION * (far - inner);
      const value = f(probe);
      if (value > peak) [near, inner, peak] = [inner, probe, value];
      else [near, far] = [probe, near];
    }
    peaks.push([inner, peak]);
  }
  return peaks;
}

/** The larger of `best` and the maximum of f from a to b. */
export function maximumOver(
  f: (x: number) => number,
  a: number,
  b: number,
  best: number,
  rtol: number,
): number {
  sample(f, a, b);
  for (let i = 0; i <= PARTS; i++) best = Math.max(best, samples[i]);
  for (const [, height] of peaksAbove(best, f, a, b, rtol)) best = Math.max(best, height);
  return best;
}

/** Cuts a stretch where the smooth function g changes its sign, even if it does so twice between two samples. */
function cutAtZeros(g: (x: number) => number, [a, b]: Stretch, rtol: number): Stretch[] {
  sample(g, a, b);
  const points = Array.from(samples, (value, i) => [placeOf(i, a, b), value]);
  for (const sign of [1, -1]) {
    if (samples.some((value) => value <= 0))
      for (const [at, height] of peaksAbove(0, (x) => sign * g(x), a, b, rtol))
        points.push([at, sign * height]);
    for (let i = 0; i <= PARTS; i++) samples[i] = -samples[i];
  }
  points.sort(([x], [y]) => x - y);
  const stretches: Stretch[] = [];
  let start = a;
  for (let i = 1; i < points.length; i++) {
    const sign = Math.sign(points[i - 1][1]);
    if (Object.is(sign + 0, Math.sign(points[i][1]) + 0)) continue;
    let [low, high] = [points[i - 1][0], points[i][0]];
    for (let halving = 0; halving < MOST_HALVINGS; halving++) {
      const middle = (low + high) / 2;
      if (Math.sign(g(middle)) === sign) low = middle;
      else high = middle;
    }
    stretches.push([start, low]);
    start = high;
  }
  return [...stretches, [start, b]];
}

/**
 * The stretches from a to b on which none of an output's borders changes its sign, so that the output is smooth there.
 * Each border is itself smooth between the zeros of those before it.
 */
export function smoothStretches(
  borders: readonly ((x: number) => number)[],
  a: number,
  b: number,
  rtol: number,
): Stretch[] {
  let stretches: Stretch[] = [[a, b]];
  for (const border of borders)
    if (stretches.length < MOST_STRETCHES)
      stretches = stretches.flatMap((stretch) => cutAtZeros(border, stretch, rtol));
  return stretches;
}
