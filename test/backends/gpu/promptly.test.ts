import { afterEach, expect, test, vi } from "vitest";
import { mapForReading } from "../../../src/backends/gpu/runtime/faults.js";

const FIREFOX = "Mozilla/5.0 (X11; Linux x86_64; rv:153.0) Gecko/20100101 Firefox/153.0";
const CHROME = "Mozilla/5.0 AppleWebKit/537.36 (KHTML, like Gecko) Chrome/156.0.0.0 Safari/537.36";

/** As in Firefox, but with no timer: only the given submission finds that the work is done. */
function standIn(doneAt: number) {
  const calls = { submissions: 0, roundTrips: 0 };
  const map = { resolve: () => {}, reject: (() => {}) as (error: Error) => void };
  const device = {
    queue: { submit: () => ++calls.submissions === doneAt && map.resolve() },
    pushErrorScope() {},
    popErrorScope() {
      calls.roundTrips++;
      return new Promise((resolve) => setImmediate(resolve));
    },
  } as unknown as GPUDevice;
  const buffer = {
    size: 4,
    mapAsync: () => new Promise<void>((resolve, reject) => Object.assign(map, { resolve, reject })),
    getMappedRange: () => new ArrayBuffer(4),
  } as unknown as GPUBuffer;
  return { calls, map, read: () => mapForReading(device, buffer) };
}

/** The clock moves on by 1 ms each time that it is read. */
function inBrowser(userAgent: string, hidden = false) {
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now++);
  vi.stubGlobal("navigator", { userAgent });
  vi.stubGlobal("document", { hidden });
}

const aWhile = () => new Promise((resolve) => setTimeout(resolve, 20));

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

test("in Firefox, submissions go on until the readback arrives, and mostly by a timer", async () => {
  inBrowser(FIREFOX);
  const { calls, read } = standIn(30);
  await read();
  await aWhile();
  expect(calls.submissions).toBe(30);
  expect(calls.roundTrips).toSatisfy((trips: number) => trips > 0 && trips < 10);
});

test("in a hidden tab they need no timer", async () => {
  inBrowser(FIREFOX, true);
  const { calls, read } = standIn(30);
  await read();
  expect(calls).toEqual({ submissions: 30, roundTrips: 30 });
});

test("they end with a readback that fails", async () => {
  inBrowser(FIREFOX);
  const { calls, map, read } = standIn(Infinity);
  const reading = read();
  map.reject(new Error("destroyed"));
  await expect(reading).rejects.toMatchObject({ kind: "lost", message: "destroyed" });
  await aWhile();
  expect(calls.submissions).toBe(1);
});

test("other browsers get none", async () => {
  inBrowser(CHROME);
  const { calls, map, read } = standIn(1);
  const reading = read();
  await aWhile();
  map.resolve();
  await reading;
  expect(calls).toEqual({ submissions: 0, roundTrips: 0 });
});
