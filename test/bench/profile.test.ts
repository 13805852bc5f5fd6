// Traces that are made up, in whole seconds, so that every part can be worked out by hand.
import { expect, test } from "vitest";
import { breakDown, type Profile } from "../../src/bench/profile.js";
import { describeBound, partRows, profileNotes } from "../../src/bench/profile-wording.js";
import type { Interval, Trace } from "../../src/bench/trace.js";

const step = { label: "blendode step" };
/** The device's clock has an origin of its own, beyond the integers that a double holds. */
const stampAt = (seconds: number): bigint => 2n ** 60n + 1n + BigInt(Math.round(1e9 * seconds));

/** A round with one kernel: its batch is held, then awaited, and its kernel runs meanwhile. */
type Round = [heldFrom: number, submitted: number, kernel: Interval, arrived: number];

const traceOf = (rounds: Round[]): Trace => ({
  dispatches: rounds.map(([, submitted]) => ({ pipeline: step, submitted })),
  stamps: rounds.flatMap(([, , kernel]) => kernel.map(stampAt)),
  held: rounds.map(([heldFrom, submitted]) => [heldFrom, submitted]),
  awaited: rounds.map(([, submitted, , arrived]) => [submitted, arrived]),
  bytesRead: 0,
});

const profileOf = (trace: Trace, seconds: number): Profile => ({
  members: 1,
  seconds,
  failed: 0,
  precisions: { f32: 1, df64: 0, f64: 0 },
  ...breakDown(trace, seconds),
});

const QUEUED: Round[] = [
  [0, 1, [1, 11], 13],
  [1, 2, [11, 21], 23],
];
const SLOW_READBACKS: Round[] = [
  [0, 1, [1, 2], 12],
  [1, 2, [2, 3], 13],
];
const SLOW_CONTROLLER: Round[] = [
  [0, 5, [5, 6], 10],
  [5, 10, [10, 11], 12],
];

test.for([
  ["kernels", QUEUED, 24, [20, 2, 2, 1]],
  ["readbacks", SLOW_READBACKS, 14, [2, 2, 10, 1]],
  ["controller", SLOW_CONTROLLER, 12, [2, 10, 1, 0]],
  ["other", SLOW_CONTROLLER, 40, [2, 10, 1, 28]],
] as const)("two batches in flight, bound by %s", ([bound, rounds, seconds, expected]) => {
  const profile = profileOf(traceOf(rounds), seconds);
  const { kernels, controller, readbacks, otherSeconds } = profile;
  expect([kernels?.[0].seconds, controller.seconds, readbacks.seconds, otherSeconds]).toEqual(
    expected.map((value) => expect.closeTo(value)),
  );
  expect(profile.bound).toBe(bound);
  expect(describeBound(profile)).toContain(bound);
});

test.for([
  ["no timestamps", undefined],
  ["only zeros", [0n, 0n, 0n, 0n]],
] as const)("with %s, the kernels' time is not blamed on readbacks", ([, stamps]) => {
  const profile = profileOf({ ...traceOf(QUEUED), stamps }, 24);
  expect(profile).toMatchObject({ kernels: undefined, bound: "device" });
  expect(partRows(profile).map(([name, , , total]) => [name, total])).toEqual([
    ["controller", "2000.0"],
    ["kernels and readbacks", "21000.0"],
    ["other CPU work", "1000.0"],
  ]);
  expect(profileNotes(profile)[0]).toMatch(/no timestamps/);
});

test.for([65_536n, 100_000n])("kernels far shorter than a tick of %s ns add up", (tick) => {
  const [calls, each] = [10_000, 7e-6];
  const trace = traceOf(
    Array.from({ length: calls }, (_, i): Round => {
      const start = 1e-3 * (i + Math.sin(i) ** 2 / 2);
      return [start, start, [start, start + each], start + each];
    }),
  );
  const stamps = trace.stamps?.map((stamp) => stamp - (stamp % tick));
  const profile = profileOf({ ...trace, stamps }, 10);
  const tickSeconds = 1e-9 * Number(tick);
  expect(profile.timestamps?.tickSeconds).toBeCloseTo(tickSeconds, 12);
  const stated = Number(/good to about ([\d.]+) ms/.exec(profileNotes(profile).join())?.[1]) / 1000;
  expect(stated).toBeLessThan(0.2 * calls * each);
  expect(Math.abs(profile.kernels![0].seconds - calls * each)).toBeLessThan(stated);
});

test("timestamps that are missing or run backwards are left out, with a note", () => {
  const trace = traceOf([...QUEUED, ...QUEUED.slice(1)]);
  const stamps = [stampAt(1), stampAt(11), stampAt(11), stampAt(3), 0n, stampAt(4)];
  const profile = profileOf({ ...trace, stamps }, 24);
  expect(profile.kernels).toMatchObject([{ calls: 3, seconds: expect.closeTo(10) }]);
  expect(profileNotes(profile).at(-1)).toMatch(/leave out 2 calls/);
});
