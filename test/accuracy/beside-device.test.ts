import { describe, expect, test } from "vitest";
import { keepingForeseen } from "../../src/accuracy/audit-sample.js";
import { Cores } from "../../src/schedule/cores.js";
import { decay } from "../support/models.js";
import { spaced } from "../support/numbers.js";
import { pageModule } from "../support/page.js";

const page = pageModule<typeof import("./beside-device.page.js")>(
  new URL("./beside-device.page.ts", import.meta.url),
);

const k = spaced(0.5, 2, 400);
/** As part of a large ensemble, so that the audit takes a sample. */
const sampled = { members: { k }, ensembleSize: 1e6, order: 4 };
/** Every tenth is beyond the range of f32, and so is the first that the audit would take. */
const handing = { ...sampled, members: { k, y: k.map((_, i) => (i % 10 === 0 ? 1e60 : 1)) } };

const contentOf = ({ solved: { members, audit, notes } }) => ({ members, audit, notes });

describe("while the device works", () => {
  test("a worker solves the audit's sample, to the same findings as the calling thread", async () => {
    const alone = await page.solveHeld(decay, { ...sampled, workers: 1 }, {});
    const members = alone.solved.audit!.members.length;
    const helped = await page.solveHeld(decay, { ...sampled, workers: 2 }, { from: 3, members });
    expect([alone.started, helped.started, helped.byWorkers, members]).toEqual([0, 1, 3, 3]);
    expect(contentOf(helped)).toEqual(contentOf(alone));
  });

  test("workers solve the members that were handed over, to the same results", async () => {
    // These fit one batch, whose first round finds them all.
    const members = { k: k.slice(0, 100), y: handing.members.y.slice(0, 100) };
    const options = { ...handing, members, audit: false };
    const alone = await page.solveHeld(decay, { ...options, workers: 1 }, {});
    const helped = await page.solveHeld(
      decay,
      { ...options, workers: 3 },
      { from: 3, members: 10 },
    );
    expect(alone.solved.precisions).toEqual({ f32: 90, df64: 0, f64: 10 });
    expect(helped.byWorkers).toBe(10);
    expect(helped.started).toBeLessThanOrEqual(2);
    expect(contentOf(helped)).toEqual(contentOf(alone));
  });

  test("a sampled member that leaves the GPU gives way to another, with any workers", async () => {
    const alone = await page.solveHeld(decay, { ...handing, workers: 1 }, {});
    const helped = await page.solveHeld(decay, { ...handing, workers: 4 }, {});
    expect(alone.solved.audit?.members.filter((i) => i % 10 !== 0)).toHaveLength(3);
    expect(contentOf(helped)).toEqual(contentOf(alone));
  });

  test("the calling thread does it all if no worker can start", async () => {
    const alone = await page.solveHeld(decay, { ...handing, workers: 1 }, {});
    const { solved } = await page.solveHeld(
      decay,
      { ...handing, workers: 2 },
      { workersFail: true },
    );
    expect([solved.members, solved.audit]).toEqual([alone.solved.members, alone.solved.audit]);
    expect(solved.notes.join()).toContain("A worker failed (none is allowed)");
  });
});

test("a sample keeps those foreseen that are ok, and is filled up to its fair size", () => {
  const sample = (isOk: (member: number) => boolean, ...fair: number[]) => [
    ...keepingForeseen(Uint32Array.of(0, 160, 220), isOk, Uint32Array.from(fair)),
  ];
  expect(sample((member) => member !== 5, 0, 161, 221)).toEqual([0, 160, 220]);
  expect(sample((member) => member > 200, 201, 362)).toEqual([220, 362]);
});

test("runs take turns at the spare cores, in the order in which they ask", async () => {
  const cores = new Cores(3);
  const served: number[] = [];
  for (const run of [0, 1, 2, 3]) void cores.takeTurn().then(() => served.push(run));
  const settled = () => new Promise((resolve) => setImmediate(resolve));
  await settled();
  expect([served, cores.takeFreeTurn()]).toEqual([[0, 1], false]);
  cores.endTurn();
  await settled();
  expect(served).toEqual([0, 1, 2]);
});
