import { describe, expect, test } from "vitest";
import { createSolver, defineModel } from "../../src/node/index.js";
import { DOSED, NEURON, amountAt, spikePeriod } from "../support/event-models.js";
import { pageModule } from "../support/page.js";
import * as here from "./live-events.page.js";

const inPage = pageModule<typeof here>(new URL("./live-events.page.ts", import.meta.url));
const closeTo = (value: number) => expect.closeTo(value, 1);

describe.each([
  ["CPU", here, "cpu"],
  ["GPU", inPage, "gpu"],
] as const)("a live ensemble with events on the %s", (_, { valuesAfterEach }, backend) => {
  test("gives each dose once, wherever its calls end", async () => {
    const times = [0, 0, 5, 12, 12, 30, 36];
    const outputs = { A: "A", doses: "count(dose)" };
    expect(await valuesAfterEach(DOSED, { backend, outputs }, times)).toEqual(
      times.map((time) => [closeTo(amountAt(time, 12)), Math.floor(time / 12) + 1]),
    );
  });

  test("counts its spikes on from call to call", async () => {
    const outputs = { spikes: "count(spike)", first: "time(spike)" };
    const first = expect.closeTo(spikePeriod(2), 3);
    expect(await valuesAfterEach(NEURON, { backend, outputs }, [5, 7, 7.1, 50])).toEqual([
      [0, NaN],
      [1, first],
      [1, first],
      [7, first],
    ]);
  });
});

test("a live member keeps an assigned parameter, and stays stopped, until they are set", async () => {
  const model = defineModel({
    parameters: { rate: 1 },
    states: { y: 0 },
    derivatives: { y: "rate" },
    events: [
      { at: 1, set: { rate: 2 } },
      { when: "y > 10", stop: true },
    ],
  });
  const live = createSolver(model, { backend: "cpu" }).start();
  const yAt = async (time: number) => (await live.advanceTo(time)).values[0];
  expect([await yAt(2), await yAt(3)]).toEqual([3, 5].map(closeTo));
  live.set({ rate: 1 });
  expect([await yAt(4), await yAt(20), await yAt(30)]).toEqual([6, 10, 10].map(closeTo));
  live.set({ y: 0 });
  expect([await yAt(32), await yAt(50)]).toEqual([2, 10].map(closeTo));
  await expect(live.advanceTo(40)).rejects.toThrow("events cannot be undone");
});
