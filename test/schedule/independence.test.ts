// A member's values, steps and sweeps are the same bit for bit, whatever it is solved with.
import { describe, expect, test } from "vitest";
import type { SolveOptions } from "../../src/index.js";
import { BACK_ENDS, inChrome, onCpu, onGpu } from "../support/back-ends.js";
import { robertson } from "../support/models.js";
import { Random, range } from "../support/numbers.js";

const random = new Random(1);
const pool = range(4000).map(() => ({
  k1: random.decades(-2, -1),
  k2: random.decades(6, 8),
  end: random.decades(-2, 3),
}));

/**
 * The members of the pool with these indices. Their spans differ, so slots free up and are taken
 * again at different times.
 */
const ensemble = (indices: readonly number[]): SolveOptions => ({
  span: [0, indices.map((i) => pool[i].end)],
  members: { k1: indices.map((i) => pool[i].k1), k2: indices.map((i) => pool[i].k2) },
  atol: 1e-10,
  breakpoints: [1],
});

describe.each(BACK_ENDS)("on the %s", (_, solve) => {
  test.each([
    ["f32", 1e-4, 300],
    ["df64", 1e-6, 65],
  ] as const)(
    "at the tolerance of %s, position and company do not matter",
    async (rung, rtol, size) => {
      // A message names the member's position.
      const membersOf = async (indices: readonly number[]) =>
        (await solve(robertson, { ...ensemble(indices), rtol }, rung)).members.map((member) => ({
          ...member,
          message: "",
        }));
      const all = await membersOf(range(size));
      expect(
        new Set(all.map(({ stepsByOrder }) => stepsByOrder[4])).size,
        "members change order at different steps",
      ).toBeGreaterThan(1);
      for (const count of [1, 33, 65]) {
        const indices = range(count).map((i) => (size - 1 - 7 * i + 7 * size) % size);
        expect(await membersOf(indices)).toEqual(indices.map((i) => all[i]));
      }
    },
  );
});

test.each([{ chunkSize: 130 }, { chunkSize: 37 }, { memoryBudget: 100_000 }])(
  "on the GPU, chunks do not matter: %j",
  async (limit) => {
    const options = ensemble(range(300));
    expect((await onGpu(robertson, { ...options, ...limit })).members).toEqual(
      (await onGpu(robertson, options)).members,
    );
  },
);

test.each([
  ["Node", onCpu],
  ["Chrome", inChrome],
] as const)("in %s, worker threads do not matter", async (_, solve) => {
  // Short steps keep the calling thread busy until the workers have started.
  const options = {
    ...ensemble(range(pool.length)),
    backend: "cpu",
    rtol: 1e-10,
    order: 4,
  } as const;
  const [alone, shared] = [
    await solve(robertson, { ...options, workers: 1 }),
    await solve(robertson, { ...options, workers: 3 }),
  ];
  expect(shared).toMatchObject({ ok: true, notes: [], work: alone.work });
  expect(shared.values).toEqual(alone.values);
});
