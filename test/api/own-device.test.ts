import { describe, expect, it } from "vitest";
import { defineModel, solve } from "../../src/node/index.js";
import { expectRungs, inChrome } from "../support/back-ends.js";
import { blowUp, decay, exchange, rotor } from "../support/models.js";
import { spaced, worstError } from "../support/numbers.js";
import { pageModule } from "../support/page.js";

const page = pageModule<typeof import("./own-device.page.js")>(
  new URL("./own-device.page.ts", import.meta.url),
);

const POLITE = { unlabelled: [], strayScopes: 0, destroyed: false, errors: [], bytes: 0 };
const ONE_ROUND = ["createBindGroup", "createCommandEncoder", "beginComputePass", "finish"];
const members = { k: spaced(0.5, 2, 2000) };

describe("on an app's device", () => {
  it("labels all that it makes, frees it, closes its scopes, raises no error and destroys nothing else", async () => {
    const { runs, after } = await page.use(
      { members },
      {},
      { keep: "gpu" },
      { cancelPrevious: true },
    );
    expect(runs.map(({ precisions }) => precisions.f32)).toEqual([2000, 2000, 2000]);
    expect(runs[0].account.bytes).toBeGreaterThan(0);
    expect(after).toMatchObject(POLITE);
  });

  it("compiles and allocates nothing for new values and tolerances", async () => {
    const { runs } = await page.use(
      {},
      { members },
      { members: { k: spaced(3, 4, 2000) }, set: { y: 2 }, rtol: 1e-3, span: [0, 2] },
    );
    expect(runs[0].account.made).toContain("createBuffer");
    expect(new Set(runs[1].account.made)).toEqual(new Set(ONE_ROUND));
  });

  it("compiles nothing for another solver, size or way of saving", async () => {
    await page.use({}, {});
    const { runs } = await page.use(
      { members },
      { saveAt: [0.1, 0.2], keep: "gpu" },
      { outputs: { top: { max: "y" } } },
    );
    expect(
      runs.flatMap(({ account }) => account.made).filter((made) => /Shader|Pipeline/.test(made)),
    ).toEqual([]);
  });

  it("holds a memory budget, with results that stay and while one run gives way to the next", async () => {
    const memoryBudget = 200_000;
    const options = { members, saveAt: spaced(0.1, 1, 16) };
    const {
      runs: [free],
    } = await page.use(options, {});
    expect(free.account.peak).toBeGreaterThan(3 * memoryBudget);
    const { runs } = await page.use(
      { ...options, memoryBudget },
      {},
      { keep: "gpu" },
      { cancelPrevious: true },
      { keep: "gpu", cancelPrevious: true },
    );
    expect(runs.map(({ precisions }) => precisions.f32)).toEqual([2000, 2000, 2000, 2000]);
    expect(runs.map(({ account }) => Math.max(account.peak, memoryBudget))).toEqual(
      runs.map(() => memoryBudget),
    );
  });

  it("counts the audit's readback against the budget", async () => {
    const {
      runs: [{ account }],
    } = await page.use(
      {},
      {
        members: { k: spaced(1, 2, 20) },
        saveAt: spaced(0, 1, 1000),
        keep: "gpu",
        memoryBudget: 160_000,
      },
    );
    expect(account.peak).toBeLessThanOrEqual(160_000);
  });

  it("runs on the CPU when the budget has no room for one member, and refuses to keep what does not fit", async () => {
    const {
      runs: [{ account, precisions }],
    } = await page.use({}, { memoryBudget: 100 });
    expect([account.peak, precisions.f64]).toEqual([0, 1]);
    await expect(page.use({}, { members, keep: "gpu", memoryBudget: 10_000 })).rejects.toThrow(
      /^keep: .*memory budget/,
    );
  });

  it("frees everything when it is disposed of during a run", async () => {
    const { during, after } = await page.disposeDuringRun({ members, keep: "gpu" });
    expect(during).toBeGreaterThan(0);
    expect(after).toMatchObject(POLITE);
  });

  it.each([0, 1])(
    "starts a live member afresh when the device drops the submission %i from its call's end",
    async (fromEnd) => {
      const result = await page.liveWithDroppedSubmission(fromEnd);
      expect(result.notes.join()).toContain("device failed");
      expect(result.members).toEqual((await inChrome(decay, { span: [0, 3] })).members);
    },
  );
});

describe("results that stay on the GPU", () => {
  it("are laid out as the values would be, for chosen states too", async () => {
    const options = {
      members: { w: spaced(1, 2, 7) },
      span: [0, 2],
      saveAt: [2, 0, 0.5],
      chunkSize: 3,
    };
    for (const outputs of [undefined, { second: "v", first: "x" }]) {
      const { result, values, statuses } = await page.keep(rotor, { ...options, outputs });
      expect(values).toEqual(
        Float32Array.from((await inChrome(rotor, { ...options, outputs })).values),
      );
      expect([result.values.length, result.audit?.passed, statuses]).toEqual([
        0,
        true,
        new Uint32Array(7),
      ]);
    }
  });

  it("hold members rescued on the CPU, and NaN from where one failed", async () => {
    const options = {
      members: { p: [-1, -1e33, -2e33, 1, NaN, -2], y: [1, 1e-33, 1e-33, 1, 1, 1] },
      saveAt: [2, 0.5, 1.5],
      maxSteps: 40,
    };
    const { result, values, statuses } = await page.keep(blowUp, options);
    expect([...statuses]).toEqual([0x000, 0x200, 0x200, 0x204, 0x001, 0x000]);
    expect(result.members.map(({ status }) => status)).toEqual([
      "ok",
      "ok",
      "ok",
      "max-steps",
      "bad-input",
      "ok",
    ]);
    expect(values).toEqual(Float32Array.from((await inChrome(blowUp, options)).values));
    expect([...values.subarray(9, 15)]).toEqual([NaN, expect.closeTo(2, 3), NaN, NaN, NaN, NaN]);
  });

  it("hold members rescued in df64", async () => {
    const { values, statuses } = await page.keep(exchange, { members: { k: [0.01, 1e6] } });
    expect([...statuses]).toEqual([0x000, 0x100]);
    expect(worstError(values, [0.5, 0.5, 0.5, 0.5])).toBeLessThan(1e-4);
  });

  it("hold NaN where a member that failed on the GPU did not get to, backwards too", async () => {
    const { values, statuses } = await page.keep(blowUp, {
      span: [0, -2],
      saveAt: [-2, 0, -0.5],
      precision: "f32",
      maxSteps: 20,
    });
    expect([...values, ...statuses]).toEqual([NaN, 1, expect.closeTo(2, 3), 0x004]);
  });

  it("do not call a member ok whose values f32 cannot hold", async () => {
    const { result, values, statuses } = await page.keep(decay, {
      members: { y: [1e40, 1e-50, 1e37, 1], k: [1, 1, 1, 500] },
    });
    expect(result.members.map(({ status }) => status)).toEqual([
      "precision",
      "precision",
      "ok",
      "ok",
    ]);
    expect([values[0], values[1], statuses[0], statuses[1]]).toEqual([NaN, NaN, 0x206, 0x206]);
    expect(values[2] / 1e37).toBeCloseTo(1 / Math.E, 4);
  });

  it("come from each call of a live ensemble", async () => {
    const calls = await page.keepLive({ members: { y: [1, 1e-33, NaN] } }, [1, 1, 2]);
    expectRungs(calls[2].result, ["f32", "f64", "f32"]);
    expect(calls.map(({ values }) => [values[0], values[1] * 1e33, values[2]])).toEqual(
      [1, 1, 2].map((t) => [expect.closeTo(Math.exp(-t), 4), expect.closeTo(Math.exp(-t), 4), NaN]),
    );
  });

  it("are plain values on the CPU, and are refused for computed outputs", async () => {
    const { onDevice, values } = await solve(defineModel(decay), { backend: "cpu", keep: "gpu" });
    expect([onDevice, values[0]]).toEqual([undefined, expect.closeTo(1 / Math.E, 4)]);
    await expect(solve(defineModel(decay), { keep: "gpu", outputs: { a: "2*y" } })).rejects.toThrow(
      /^keep: /,
    );
  });
});
