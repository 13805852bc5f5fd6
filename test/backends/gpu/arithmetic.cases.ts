import type { GpuPrecision } from "../../../src/backends/gpu/code/prelude.js";

/** Maps a number that is uniform on (0, 1) to an argument. */
type Range = (u: number) => number;

export interface Operation {
  readonly name: string;
  /** WGSL for a wide, from the pairs x and y or their reals a and b. */
  readonly wgsl: string;
  /** NaN where the result must not be finite. */
  readonly exact: (a: number, b: number) => number;
  /** For each run of seeded arguments, the range of each. */
  readonly ranges: readonly (readonly Range[])[];
  /** The error allowed, in roundoffs, with room for the worst division and root WGSL permits. */
  readonly roundoffs: number;
  /** What the error is relative to, if not the result. */
  readonly scale?: (a: number, b: number, precision: GpuPrecision) => number;
  /** Whether arguments, or results, are pairs in both precisions. */
  readonly wideIn?: boolean;
  readonly wideOut?: boolean;
  /** Whether `exact` holds for arguments that are not finite. If not, nor may the result be. */
  readonly takesAnything?: boolean;
}

const between =
  (low: number, high: number): Range =>
  (u) =>
    low + (high - low) * u;
const decades =
  (low: number, high: number): Range =>
  (u) =>
    10 ** between(low, high)(u);
const signed =
  (range: Range): Range =>
  (u) =>
    Math.sign(u - 0.5) * range(Math.abs(2 * u - 1));
const near =
  (centre: number): Range =>
  (u) =>
    centre + signed(decades(-12, -1))(u);
const whole =
  (low: number, high: number): Range =>
  (u) =>
    Math.round(between(low, high)(u));

const any = signed(decades(-12, 12));
const moderate = between(-4, 4);
const twoOperands = [
  [any, any],
  [moderate, moderate],
  [near(1), near(1)],
  [near(1), near(-1)],
];
const angles = [
  [between(-7, 7)],
  [signed(decades(-20, 6.9))],
  [near(Math.PI)],
  [near(Math.PI / 2)],
];

const sizeOfOperands = (a: number, b: number) => Math.abs(a) + Math.abs(b);
const ofAngle = (f: (a: number) => number) => (a: number) => (Math.abs(a) > 2 ** 23 ? NaN : f(a));

/** Near a zero, what remains is the error of π/2 in three parts. */
const sineScale = (f: (a: number) => number) => (a: number) =>
  Math.abs(f(a)) + 2 ** -24 * Math.abs(a);

type Details = Omit<Operation, "name" | "wgsl">;
const call = (name: string, args: string) => `${name}(${args})`;
const unary = (name: string, details: Details): Operation => ({
  name,
  wgsl: `widen(${call(name, "a")})`,
  ...details,
});
const binary = (name: string, details: Details): Operation => ({
  name,
  wgsl: `widen(${call(name, "a, b")})`,
  ...details,
});

function condition(
  name: string,
  args: string,
  holds: (a: number, b: number) => boolean,
): Operation {
  const wgsl = `widen(pick(${call(name, args)}, toReal(1.0), real()))`;
  return {
    name,
    wgsl,
    exact: (a, b) => Number(holds(a, b)),
    ranges: twoOperands,
    roundoffs: 0,
    takesAnything: true,
  };
}

/** An operation on reals, and the same on pairs. */
function arithmetic(name: string, wideName: string, details: Omit<Details, "ranges">): Operation[] {
  const common = { ranges: twoOperands, ...details };
  return [
    binary(name, common),
    { name: wideName, wgsl: call(wideName, "x, y"), wideIn: true, wideOut: true, ...common },
  ];
}

/** A function of a real angle, and the same of a pair. */
function circular(name: string, wideName: string, f: (a: number) => number): Operation[] {
  const common = { exact: ofAngle(f), ranges: angles, roundoffs: 4, scale: sineScale(f) };
  return [
    unary(name, common),
    { name: wideName, wgsl: `widen(${call(wideName, "x")})`, wideIn: true, ...common },
  ];
}

const exactly = { ranges: twoOperands, roundoffs: 0 };
const inPairs = { ranges: [[any], [moderate]], roundoffs: 2, wideIn: true, wideOut: true };

// Ranges start at 1e-22 or above: below that, the lo of a pair can be subnormal.
export const OPERATIONS: readonly Operation[] = [
  ...arithmetic("add", "wideAdd", { exact: (a, b) => a + b, roundoffs: 1, scale: sizeOfOperands }),
  ...arithmetic("sub", "wideSub", { exact: (a, b) => a - b, roundoffs: 1, scale: sizeOfOperands }),
  ...arithmetic("mul", "wideMul", { exact: (a, b) => a * b, roundoffs: 2 }),
  ...arithmetic("div", "wideDiv", { exact: (a, b) => a / b, roundoffs: 10 }),
  unary("neg", { exact: (a) => -a, ranges: [[any]], roundoffs: 0 }),
  { name: "wideNeg", wgsl: "wideNeg(x)", exact: (a) => -a, ...inPairs },
  {
    name: "narrow",
    wgsl: "widen(narrow(x))",
    exact: (a) => a,
    ranges: [[any]],
    roundoffs: 1,
    wideIn: true,
  },
  {
    name: "toF32",
    wgsl: "widen(toReal(toF32(a)))",
    exact: Math.fround,
    ranges: [[any]],
    roundoffs: 0,
  },
  {
    name: "magnitude",
    wgsl: "widen(toReal(magnitude(a)))",
    exact: (a) => Math.fround(Math.abs(a)),
    ranges: [[any]],
    roundoffs: 0,
  },

  // Compilers do more algebra around literals than around variables.
  {
    name: "a literal plus a pair",
    wgsl: "wideAdd(wide(1.25, 0.0), x)",
    exact: (a) => 1.25 + a,
    scale: (a) => 1.25 + Math.abs(a),
    ...inPairs,
  },
  {
    name: "a pair minus a literal",
    wgsl: "wideSub(x, wide(1.25, 0.0))",
    exact: (a) => a - 1.25,
    scale: (a) => 1.25 + Math.abs(a),
    ...inPairs,
  },
  {
    name: "a literal times a pair",
    wgsl: "wideMul(wide(0.1, 0.0), x)",
    exact: (a) => Math.fround(0.1) * a,
    ...inPairs,
  },
  {
    name: "a pair over a literal",
    wgsl: "wideDiv(x, wide(3.0, 0.0))",
    exact: (a) => a / 3,
    ...inPairs,
    roundoffs: 10,
  },

  condition("less", "a, b", (a, b) => a < b),
  condition("lessEqual", "a, b", (a, b) => a <= b),
  condition("equal", "a, b", (a, b) => a === b),
  condition("isFinite", "x.hi", Number.isFinite),
  unary("rAbs", { exact: Math.abs, ranges: [[any]], roundoffs: 0 }),
  binary("rMin", { exact: Math.min, ...exactly }),
  binary("rMax", { exact: Math.max, ...exactly }),
  unary("rFloor", {
    exact: Math.floor,
    ranges: [[any], [moderate], [near(3)], [near(-3)]],
    roundoffs: 0,
  }),

  unary("rExp", {
    exact: Math.exp,
    ranges: [[between(-87, 88.3)], [signed(decades(-12, 0))]],
    roundoffs: 3,
    takesAnything: true,
  }),
  unary("rLog", {
    exact: Math.log,
    ranges: [[decades(-22, 38.5)], [between(0.5, 2)], [near(1)]],
    roundoffs: 10,
  }),
  unary("rLog1p", {
    exact: Math.log1p,
    ranges: [[signed(decades(-20, -0.01))], [between(-0.5, 0.5)], [decades(0, 38)]],
    roundoffs: 10,
  }),
  unary("rSqrt", { exact: Math.sqrt, ranges: [[decades(-22, 38)], [near(1)]], roundoffs: 10 }),
  unary("rTanh", {
    exact: Math.tanh,
    ranges: [[signed(decades(-20, 3))], [moderate]],
    roundoffs: 10,
    takesAnything: true,
  }),
  unary("rAtan", {
    exact: Math.atan,
    ranges: [[signed(decades(-20, 30))], [moderate]],
    roundoffs: 10,
    takesAnything: true,
  }),
  binary("rPow", {
    exact: Math.pow,
    ranges: [
      [decades(-6, 6), moderate],
      [between(0.5, 2), between(-100, 100)],
      [moderate, whole(-9, 9)],
      [moderate, moderate],
      [near(1), any],
    ],
    roundoffs: 4,
    // df64 has nothing wider in which to hold the exponent of e.
    scale: (a, b, precision) =>
      Math.abs(a ** b) *
      (precision === "df64" && a !== 0 ? 1 + Math.abs(b * Math.log(Math.abs(a))) : 1),
  }),
  ...circular("rSin", "wideSin", Math.sin),
  ...circular("rCos", "wideCos", Math.cos),
  unary("rTan", {
    exact: ofAngle(Math.tan),
    ranges: angles,
    roundoffs: 12,
    scale: (a) => sineScale(Math.tan)(a) + 2 ** -24 * Math.abs(a) * Math.tan(a) ** 2,
  }),
];

/** Every operation meets each of these, and each pair of them. */
export const EDGES = [0, 1e-20, 0.5, 1, 2, 3, 100, 2 ** 23, 2 ** 24 + 1, 1e30, Infinity]
  .flatMap((x) => [x, -x])
  .concat(NaN);
