// Delays, priorities, persistence, and values from the time of the trigger.
import { describe, expect, test } from "vitest";
import { createSolver, defineModel, type EventSpec, type ModelSpec } from "../../src/node/index.js";
import { BACK_ENDS, onCpu } from "../support/back-ends.js";
import type { Solved } from "../support/solved.js";

/** y = 1 − exp(−t), which passes a half at ln 2. */
const rising = (...events: EventSpec[]): ModelSpec => ({
  parameters: { lag: 1, mark: 0 },
  states: { y: 0 },
  derivatives: { y: "1 - y" },
  events,
  outputs: ["mark"],
  span: [0, 5],
});
const closeTo = (value: number) => expect.closeTo(value, 3);
const timesOf = ({ members }: Solved, i = 0) => members[i].firings!.map(({ time }) => time);
/** Appends a digit to `mark`, which so records the order of the firings. */
const noting = (digit: number) => ({ mark: `10*mark + ${digit}` });

describe.each(BACK_ENDS)("on the %s, an event", (_, solve) => {
  test("fires after each member's own delay, or never if the run ends first", async () => {
    const lag = [0, 0.5, 3, 10];
    const spec = rising({ when: "y > 0.5", delay: "lag", set: { mark: "t" } });
    const solved = await solve(spec, { members: { lag }, firings: true });
    const exact = lag.map((value) => (value < 5 ? [closeTo(Math.LN2 + value)] : []));
    expect(lag.map((_, i) => timesOf(solved, i))).toEqual(exact);
    expect([...solved.values]).toEqual(exact.map(([time = 0]) => time));
  });

  test("takes values from its trigger only where it asks for them", async () => {
    const spec = rising({ when: "y > 0.5", delay: 1, set: { mark: "y - atTrigger(y)" } });
    expect((await solve(spec)).values[0]).toEqual(closeTo(0.5 - 0.5 / Math.E));
  });

  test("that is not persistent lapses when its condition turns false", async () => {
    // The condition holds from ln 2 to ln 4.
    const event = { when: "y > 0.5 && y < 0.75", delay: "lag", set: { mark: 1 } };
    const members = { lag: [0.6, 0.8] };
    const lapsing = await solve(rising({ ...event, persistent: false }), { members });
    const lasting = await solve(rising(event), { members });
    expect([...lapsing.values, ...lasting.values]).toEqual([1, 0, 1, 1]);
  });

  test("can wait several times at once, each with its own values", async () => {
    const spec = rising({
      at: 0,
      every: 1,
      delay: 2.5,
      set: { mark: "10*mark + atTrigger(t) + 1" },
    });
    const solved = await solve(spec, { firings: true });
    expect([timesOf(solved), solved.values[0]]).toEqual([[2.5, 3.5, 4.5], 123]);
  });
});

describe("events that are due together", () => {
  const orderOf = async (...events: Partial<EventSpec>[]) => {
    const noted = events.map((event, i) => ({ at: 1, set: noting(i + 1), ...event }));
    return (await onCpu(rising(...noted))).values[0];
  };

  test("fire by priority, then in the list's order, and those with none last", async () => {
    expect(await orderOf({}, { priority: -5 }, { priority: 2 }, { priority: 2 }, {})).toBe(34215);
  });

  test("have their priorities computed anew after each firing", async () => {
    const promoted = { priority: "mark > 0 ? 5 : 0" };
    expect(await orderOf({ priority: 1 }, promoted, { priority: 2 })).toBe(321);
  });

  test("can cancel one that is not persistent", async () => {
    const cancelled = { at: undefined, when: "t >= 1 && mark == 0", persistent: false };
    expect(await orderOf({ priority: 2 }, { ...cancelled, priority: 1 })).toBe(1);
    expect(await orderOf({ priority: 1 }, { ...cancelled, priority: 2 })).toBe(21);
  });
});

test("a condition that holds at the start fires only with atStart", async () => {
  const events = [false, true].map((atStart, i) => ({
    when: "y < 2",
    atStart,
    set: noting(i + 1),
  }));
  expect([...(await onCpu(rising(...events), { saveAt: [0, 5] })).values]).toEqual([2, 2]);
});

test.each([
  ["a negative delay", { at: 1, delay: "-lag" }, /delay/],
  ["a priority that is no number", { at: 1, priority: "sqrt(-lag)" }, /NaN/],
  ["too many firings that wait", { at: 0, every: 0.01, delay: 4 }, /wait/],
])("a member with %s fails, and names the event", async (_, event, message) => {
  const { members } = await onCpu(rising({ name: "dose", set: { mark: 1 }, ...event }));
  expect(members[0].status).toBe("event");
  expect(members[0].message).toMatch(message);
  expect(members[0].message).toContain("dose");
});

test("a live member keeps a firing that waits from one call to the next", async () => {
  const model = defineModel(rising({ when: "y > 0.5", delay: 2, set: { mark: "atTrigger(y)" } }));
  const live = createSolver(model, { backend: "cpu" }).start();
  const marks = [];
  for (const time of [1, 2, 2.6, 2.8]) marks.push((await live.advanceTo(time)).values[0]);
  expect(marks).toEqual([0, 0, 0, closeTo(0.5)]);
});
