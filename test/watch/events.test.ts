import { describe, expect, test } from "vitest";
import type { ModelSpec } from "../../src/index.js";
import { BACK_ENDS, audited, inChrome, onCpu } from "../support/back-ends.js";
import { BALL, DOSED, NEURON, amountAt, landings, spikePeriod } from "../support/event-models.js";
import { range, spaced, worstError } from "../support/numbers.js";
import type { Solved } from "../support/solved.js";

const rtol = 1e-4;
const timesOf = ({ members }: Solved, i = 0) => members[i].firings!.map(({ time }) => time);
const worstShare = (values: ArrayLike<number>, exact: number[]) =>
  Math.max(...exact.map((value, i) => Math.abs(values[i] / value - 1)));

describe.each(BACK_ENDS)("an event on the %s", (_, solve) => {
  test("gives a neuron its exact count of spikes, each within 10 rtol of its time", async () => {
    const current = spaced(0.9, 4, 1000);
    const outputs = { spikes: "count(spike)", first: "time(spike)" };
    const solved = await solve(NEURON, { members: { current }, outputs, firings: true }, "gpu");
    expect(solved.ok).toBe(true);
    for (const [i, value] of current.entries()) {
      const period = spikePeriod(value);
      const exact = range(Math.floor(100 / period)).map((n) => (n + 1) * period);
      expect([solved.values[2 * i], timesOf(solved, i).length]).toEqual([
        exact.length,
        exact.length,
      ]);
      expect(solved.values[2 * i + 1]).toBe(timesOf(solved, i)[0] ?? NaN);
      expect(worstShare(timesOf(solved, i), exact)).toBeLessThan(10 * rtol);
    }
  });

  test("gives 200 doses within 10 rtol, in at most 12 steps each", async () => {
    const tau = [4, 6.5, 12, 24];
    const ends = tau.map((interval) => 199.5 * interval);
    const solved = await solve(DOSED, { members: { tau }, span: [0, ends], firings: true });
    expect(
      worstShare(
        solved.values,
        tau.map((interval, i) => amountAt(ends[i], interval)),
      ),
    ).toBeLessThan(10 * rtol);
    for (const { steps, firings } of solved.members) {
      expect(firings).toHaveLength(200);
      expect(steps).toBeLessThanOrEqual(12 * 200);
    }
  });

  test.each([undefined, { A: "1*A + 0*t" }])(
    "comes before what is saved at the start, on the way and at the end, with outputs %o",
    async (outputs) => {
      // Three and six times 0.1 are a little more than 0.3 and 0.6.
      const saveAt = [0, 0.05, 0.3, 0.6];
      const solved = await solve(DOSED, { set: { tau: 0.1 }, span: [0, 0.6], saveAt, outputs });
      expect(solved.values[0]).toBe(100);
      const exact = saveAt.map((time) => amountAt(time + 1e-12, 0.1));
      expect(worstShare(solved.values, exact)).toBeLessThan(rtol);
    },
  );

  test("gives the same doses with several steps a round", async () => {
    const solved = await solve(DOSED, { span: [0, 100], saveAt: [30, 36, 100], stepsPerRound: 16 });
    expect(
      worstShare(
        solved.values,
        [30, 36, 100].map((time) => amountAt(time, 12)),
      ),
    ).toBeLessThan(10 * rtol);
  });

  test("bounces a ball twenty times", async () => {
    const exact = landings(21);
    const solved = await solve(
      BALL,
      { span: [0, (exact[19] + exact[20]) / 2], firings: true },
      "gpu",
    );
    expect(timesOf(solved)).toHaveLength(20);
    expect(worstShare(timesOf(solved), exact.slice(0, 20))).toBeLessThan(rtol);
  });

  test("ends a ball whose bounces pile up, soon, and names the event", async () => {
    const e = [0.1, 0.5, 0.8, 0.95];
    const { members } = await solve(BALL, { span: [0, 30], members: { e } }, "f64");
    for (const [i, { status, message, timeReached, steps }] of members.entries()) {
      expect([status, message]).toEqual(["event", expect.stringMatching(/piled up.*"bounce"/)]);
      expect(timeReached / landings(1)[0]).toBeCloseTo((1 + e[i]) / (1 - e[i]), 2);
      expect(steps).toBeLessThan(10_000);
    }
  });

  test("is found in every period of a sine that only just reaches it", async () => {
    const sine: ModelSpec = {
      states: { x: 0 },
      derivatives: { x: "cos(t)" },
      events: [{ when: "x > 0.999" }],
      span: [0, 20 * Math.PI + 1],
    };
    const times = timesOf(await solve(sine, { firings: true }, "gpu"));
    expect(times).toHaveLength(10);
    expect(
      worstError(
        times,
        range(10).map((n) => Math.asin(0.999) + 2 * Math.PI * n),
      ),
    ).toBeLessThan(0.02);
  });

  test("stops a member, which holds its state while time goes on", async () => {
    const runaway: ModelSpec = {
      parameters: { rate: 1 },
      states: { T: 1 },
      derivatives: { T: "rate*T^2" },
      events: [{ name: "ignition", when: "T > 10", stop: true }],
      span: [0, 2],
    };
    const options = { members: { rate: [1, 0.1] }, saveAt: [0.5, 1.5, 2] };
    const plain = await solve(runaway, options, "gpu");
    expect(worstShare(plain.values, [2, 10, 10, 1 / 0.95, 1 / 0.85, 1.25])).toBeLessThan(10 * rtol);
    expect(plain.members[0]).toMatchObject({
      status: "ok",
      message: expect.stringContaining('stopped by the event "ignition"'),
      timeReached: expect.closeTo(0.9, 3),
    });

    const outputs = { delay: "time(ignition)", now: "t", mean: { average: "T" } };
    const { ok, values } = await solve(runaway, { ...options, saveAt: [2], outputs }, "gpu");
    expect([ok, values[3]]).toEqual([true, NaN]);
    expect(worstShare(values, [0.9, 2, (Math.log(10) + 11) / 2])).toBeLessThan(10 * rtol);
  });

  test("assigns a parameter, and so feeds a chain of states from zero", async () => {
    const infusion: ModelSpec = {
      parameters: { rate: 0, R: 3e-9 },
      states: { A: 0, B: 0 },
      derivatives: { A: "rate - A", B: "A" },
      events: [
        { at: 1, set: { rate: "R" } },
        { at: 3, set: { rate: 0 } },
      ],
      span: [0, 4],
    };
    const { values } = await solve(infusion, {
      outputs: { A: "A", total: "A + B", most: { max: "rate" } },
    });
    expect(worstShare(values, [3e-9 * (1 - Math.exp(-2)) * Math.exp(-1), 6e-9, 3e-9])).toBeLessThan(
      10 * rtol,
    );
  });

  test("may make a state negative that the equations alone could not", async () => {
    const events = [
      { at: 1, set: { y: "y - 1" } },
      { at: 1, set: { source: -1 } },
    ];
    const derivatives = { y: "-y", z: "source - z" };
    const model = {
      parameters: { source: 1 },
      states: { y: 1, z: 1 },
      derivatives,
      events,
      span: [0, 3],
    };
    const { values } = await solve(model);
    expect(worstShare(values, [Math.exp(-3) - Math.exp(-2), 2 * Math.exp(-2) - 1])).toBeLessThan(
      10 * rtol,
    );
  });

  test("keeps a neuron whose upstroke magnifies rounding on the GPU, spike after spike", async () => {
    const izhikevich: ModelSpec = {
      states: { V: -65, u: -13 },
      derivatives: { V: "0.04*V^2 + 5*V + 140 - u + 10", u: "0.02*(0.2*V - u)" },
      events: [{ when: "V >= 30", set: { V: -65, u: "u + 8" } }],
      span: [0, 500],
    };
    const exact = timesOf(await onCpu(izhikevich, { rtol: 1e-10, firings: true }));
    const times = timesOf(await solve(izhikevich, { firings: true }, "gpu"));
    expect(times).toHaveLength(exact.length);
    expect(worstShare(times, exact)).toBeLessThan(10 * rtol);
  });

  test("thins a culture to almost nothing, from which it grows back on time", async () => {
    const culture: ModelSpec = {
      parameters: { share: 1 },
      states: { N: 1 },
      derivatives: { N: "N*(1 - N)" },
      events: [{ at: 1, set: { N: "share*N" } }],
    };
    const share = [1e-12, 1e-60];
    const span = [0, share.map((value) => 1 - Math.log(value))];
    const { values } = await solve(culture, { members: { share }, span }, ["f32", "f64"]);
    expect(worstShare(values, [0.5, 0.5])).toBeLessThan(10 * rtol);
  });

  test("sets others off at the same time, in the order of the list", async () => {
    const chain: ModelSpec = {
      states: { x: 1, y: 2 },
      derivatives: { x: 0, y: 0 },
      events: [
        { name: "double", when: "x > 1.5", set: { y: "2*y" } },
        { name: "swap", at: 1, set: { x: "y", y: "x" } },
        { name: "add", at: 1, set: { y: "y + 10" } },
        { name: "never", when: "y > 0", set: { x: 0 } },
      ],
      span: [0, 2],
    };
    const { values, members } = await solve(chain, { firings: true });
    expect([...values]).toEqual([2, 12]);
    expect(members[0].firings).toEqual(
      ["swap", "double", "add"].map((event) => ({ event, time: 1 })),
    );
  });
});

describe("an event", () => {
  const still = (...events: NonNullable<ModelSpec["events"]>): ModelSpec => ({
    parameters: { p: 1 },
    states: { x: 1 },
    derivatives: { x: 0 },
    events,
    span: [0, 10],
  });
  const firedAt = async (spec: ModelSpec) => timesOf(await onCpu(spec, { firings: true }));

  test.each([
    [{ at: [7, 2, "3*p", 11, -1] }, [2, 3, 7]],
    [{ at: ["p", 1] }, [1, 1]],
    [{ every: 4 }, [0, 4, 8]],
    [{ at: -3, every: "4*p", until: 5 }, [1, 5]],
    [{ at: [1, 2], every: 5 }, [1, 2, 6, 7]],
    [{ at: "p", set: { p: "2*p" } }, [1, 2, 4, 8]],
    [{ when: "t >= 5" }, [5]],
    [{ when: "t >= 0" }, []],
    [{ when: "x > 0 && mod(t, 4) >= 3" }, [3, 7]],
  ])("%o fires at %o", async (event, times) => {
    expect(await firedAt(still(event))).toEqual(times.map((time) => expect.closeTo(time, 12)));
  });

  test.each([
    [
      "without end",
      [
        { at: 1, set: { x: -1 } },
        { name: "up", when: "x < 0", set: { x: 1 } },
        { when: "x > 0", set: { x: -1 } },
      ],
    ],
    ["cannot be used", [{ at: 0 }, { name: "up", at: 1, set: { x: "log(-p)" } }]],
    ["cannot be used", [{ name: "up", every: "p - 1" }]],
  ])("fails its member with %s", async (cause, events) => {
    const [{ status, message }] = (await onCpu(still(...events))).members;
    expect([status, message]).toEqual([
      "event",
      expect.stringMatching(`${cause} \\(("up"|events\\[2\\])\\)`),
    ]);
  });

  test("on a condition that the equations have too is counted once each time", async () => {
    const model = { ...still({ when: "x > 2" }), derivatives: { x: "x > 2 ? 2 : 1" } };
    expect(await firedAt(model)).toEqual([expect.closeTo(1, 9)]);
  });

  test("works with a fixed step, and with a model that is a function", async () => {
    const exact = amountAt(30, 12) / 2;
    const events = [...DOSED.events!, { at: 30, set: { k: 0, A: "A/2" } }];
    const asFunction: ModelSpec = {
      ...DOSED,
      events,
      derivatives: (_, y, p, out) => void (out[0] = -p[0] * y[0]),
    };
    for (const solved of [
      await onCpu({ ...DOSED, events }, { span: [0, 35], fixedStep: 0.5 }),
      await onCpu(asFunction, { span: [0, 35] }),
    ])
      expect(solved.values[0] / exact).toBeCloseTo(1, 3);
  });

  test("that never fires does not trouble the audit, and workers list the same firings", async () => {
    const options = {
      members: { current: spaced(0.5, 3, 40) },
      outputs: { first: "time(spike)" },
      firings: true,
    };
    const alone = await audited(NEURON, { ...options, workers: 1 });
    expect(alone).toMatchObject({ ok: true, warnings: [], audit: { passed: true, tightened: [] } });
    expect((await audited(NEURON, { ...options, workers: 2 })).members).toEqual(alone.members);
  });

  test("keeps its digits in paired f32", async () => {
    const options = { set: { current: 2 }, rtol: 1e-8, precision: "df64", firings: true } as const;
    const solved = await inChrome(NEURON, options);
    expect(solved.precisions.df64).toBe(1);
    expect(
      worstShare(
        timesOf(solved),
        range(14).map((n) => (n + 1) * spikePeriod(2)),
      ),
    ).toBeLessThan(1e-7);
  });
});
