import { describe, expect, it } from "vitest";
import { expectRungs } from "../support/back-ends.js";
import { decay, robertson } from "../support/models.js";
import { spaced, worstError } from "../support/numbers.js";
import { PLACES, cpu } from "../support/places.js";

const k = spaced(0.5, 3, 6);
const decayed = (rates: number[], start = 1): number[] =>
  rates.map((rate) => start * Math.exp(-rate));

describe.each(PLACES)("a solver on the %s", (_, place, precision) => {
  it("gives each run what a new solver would, whatever ran before", async () => {
    const options = { members: { k }, saveAt: [0.3, 1] };
    const [first, other, , again] = await place.runs(
      decay,
      {},
      options,
      { members: { k: k.toReversed() }, set: { y: 7 } },
      { rtol: 1e-2 },
      options,
    );
    expectRungs(again, precision);
    expect(again.members).toEqual(first.members);
    expect(worstError(other.values, decayed(k.toReversed(), 7), Math.abs)).toBeLessThan(1e-4);
  });

  it("lets a newer run cancel its older ones, and no other solver's", async () => {
    const { older, newest, bystander } = await place.cancelling(decay, { members: { k } });
    expect([...older, bystander]).toEqual(["AbortError", "AbortError", "fulfilled"]);
    expectRungs(newest, precision);
    expect(worstError(newest.values, decayed(k), Math.abs)).toBeLessThan(1e-4);
  });

  it("keeps overlapping runs apart", async () => {
    const each = [{ members: { k } }, { members: { k }, set: { y: 2 } }];
    const inTurn = await place.runs(decay, {}, ...each);
    expect(await place.overlapping(decay, each[0], each[1])).toMatchObject(
      inTurn.map(({ members }) => ({ members })),
    );
  });

  it("cancels nothing for a run that it refuses", async () => {
    expect(await place.overlapping(decay, {}, { rtol: -1, cancelPrevious: true })).toMatchObject([
      { ok: true },
      "InputError",
    ]);
  });

  it.each(["dispose", "symbol"] as const)(
    "stops its runs and refuses more once disposed of, by %s",
    async (how) => {
      expect(await place.disposing(decay, how)).toEqual({
        running: "AbortError",
        chunks: "AbortError",
        solve: "InputError",
        advance: "InputError",
      });
    },
  );

  describe("chunk by chunk", () => {
    const k1 = spaced(0.01, 0.09, 23).with(12, NaN);
    const options = {
      members: { k1 },
      span: [0, spaced(10, 40, 23)],
      saveAt: [5, 0, 1e-3],
      atol: 1e-10,
    };

    it("gives one solve's values, work and messages, bit for bit", async () => {
      const [whole] = await place.runs(robertson, {}, options);
      const { parts, reports } = await place.chunks(robertson, { ...options, chunkSize: 10 });
      expectRungs(whole, precision);
      expect(parts.map(({ firstMember, size, failed }) => [firstMember, size, failed])).toEqual([
        [0, 10, []],
        [10, 10, [2]],
        [20, 3, []],
      ]);
      expect(parts.flatMap(({ members }) => members)).toEqual(whole.members);
      const fractions = reports.map(({ fraction }) => fraction);
      expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
      expect(reports.at(-1)).toMatchObject({ finished: 23, total: 23, fraction: 1 });
    });

    it("solves only the chunks that are asked for", async () => {
      const { reports } = await place.chunks(robertson, { ...options, chunkSize: 4 }, 1);
      expect(reports.at(-1)?.finished).toBe(4);
    });
  });
});

describe("a solver's own options", () => {
  it("yield to a run's, unless those are undefined", async () => {
    const [own, unset, overridden] = await cpu.runs(
      decay,
      { rtol: 1e-10, set: { k: 2 } },
      {},
      { rtol: undefined, set: undefined },
      { set: { k: 3 } },
    );
    expect(unset.members).toEqual(own.members);
    expect(
      worstError([...own.values, ...overridden.values], decayed([2, 3]), Math.abs),
    ).toBeLessThan(1e-9);
  });

  it("serve runs on workers that it keeps", async () => {
    const members = { k: spaced(0.5, 3, 20_000) };
    const [alone, first, second] = await cpu.runs(
      decay,
      { members },
      { workers: 1, set: { y: 3 } },
      { workers: 2 },
      { workers: 2, set: { y: 3 } },
    );
    expect([first.notes, second.notes]).toEqual([[], []]);
    expect(worstError(second.values, alone.values)).toBe(0);
  });
});
