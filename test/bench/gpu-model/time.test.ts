import { expect, test } from "vitest";
import { CARD, residentWorkgroups } from "../../../bench/gpu-model/card.js";
import { LATENCY } from "../../../bench/gpu-model/time/caches.js";
import { dispatchTime, expectedMaximum } from "../../../bench/gpu-model/time/dispatch.js";
import { cyclesOf, DELAY, type Cycles } from "../../../bench/gpu-model/time/workgroup.js";
import type { Event } from "../../../bench/gpu-model/trace.js";

const SCALAR: Event = { kind: "scalar" };
const WAIT: Event = { kind: "wait", loadsLeft: 0, others: false };
const load = (line: number): Event => ({ kind: "load", space: "buffer", reads: [], lines: [line] });
const copy = (from: number, to: number): Event => ({
  kind: "vector",
  slow: false,
  reads: [from],
  writes: [to],
});
const ofOneWave = (events: Event[], workgroups = 1) => cyclesOf([[events]], workgroups);
const NEEDS = { invocations: 32, registers: 256, sharedBytes: 0 };

test("an instruction stalls only for a result that it reads", () => {
  expect(ofOneWave([copy(0, 1), copy(0, 2)]).elapsed).toBe(2);
  expect(ofOneWave([copy(0, 1), copy(1, 2)])).toMatchObject({
    elapsed: 1 + DELAY.vectorResult,
    issuing: 2,
  });
});

test("loads overlap until they are waited for, and a second load of a line is near", () => {
  expect(ofOneWave([load(1), load(2), WAIT]).elapsed).toBe(2 + LATENCY.memory);
  expect(ofOneWave([load(1), WAIT, load(2), WAIT]).elapsed).toBe(2 + 2 * LATENCY.memory);
  expect(ofOneWave([load(1), WAIT, load(1), WAIT]).elapsed).toBe(2 + LATENCY.memory + LATENCY.l0);
});

test("a workgroup's lines stay in L2 only while its share holds them all", () => {
  const pass = Array.from({ length: 64 }, (_, line) => load(line));
  // 4 MB are 64 lines for each of 512 workgroups.
  expect(ofOneWave([...pass, ...pass], 512).bytesPastL2).toBe(64 * 128);
  expect(ofOneWave([...pass, ...pass], 513).bytesPastL2).toBe(2 * 64 * 128);
});

test("at a barrier, each wave waits for the slowest", () => {
  const long = Array(10).fill(SCALAR);
  expect(
    cyclesOf(
      [
        [long, [SCALAR]],
        [[SCALAR], long],
      ],
      1,
    ),
  ).toMatchObject({ elapsed: 20, issuing: 22 });
});

test("registers and workgroup memory limit the workgroups on the card", () => {
  expect(residentWorkgroups(NEEDS)).toBe(60 * 8);
  expect(residentWorkgroups({ ...NEEDS, registers: 16 })).toBe(60 * 32);
  expect(residentWorkgroups({ ...NEEDS, sharedBytes: 16_384 })).toBe(60 * 4);
});

test("the larger of two dice is 161/36 on average", () => {
  expect(expectedMaximum([3, 1, 6, 2, 5, 4], 2)).toBeCloseTo(161 / 36, 12);
});

test.each<[string, number, Cycles, number]>([
  ["slowest workgroup", 10, { elapsed: 2.2e6, issuing: 1, bytesPastL2: 0 }, 0.001],
  ["latency", 4800, { elapsed: 2.2e6, issuing: 1, bytesPastL2: 0 }, 0.01],
  ["issue", 4800, { elapsed: 2.2e6, issuing: 1.1e6, bytesPastL2: 0 }, 0.02],
  ["bandwidth", 5120, { elapsed: 2.2e6, issuing: 1, bytesPastL2: 1e7 }, 0.1],
])("a dispatch may be bound by %s", (bound, workgroups, cycles, seconds) => {
  const time = dispatchTime(NEEDS, [{ workgroups: 1, emulated: [cycles] }], workgroups, workgroups);
  expect(time.bound).toBe(bound);
  expect(time.seconds).toBeCloseTo(seconds + CARD.secondsPerDispatch, 12);
});

test("workgroups that were not emulated may be the slowest", () => {
  const samples = [2.2e6, 4.4e6].map((elapsed) => ({
    workgroups: 2,
    emulated: [{ elapsed, issuing: 1, bytesPastL2: 0 }],
  }));
  // One of two workgroups takes 2 ms, and not 1, in three cases out of four.
  expect(dispatchTime(NEEDS, samples, 2, 1).seconds).toBeCloseTo(
    0.00175 + CARD.secondsPerDispatch,
    12,
  );
});
