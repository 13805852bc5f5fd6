import { describe, expect, test } from "vitest";
import { expectRungs, onGpu } from "../../support/back-ends.js";
import { decay, followsCosine } from "../../support/models.js";
import { spaced, worstError } from "../../support/numbers.js";
import { pageModule } from "../../support/page.js";
import type { Solved } from "../../support/solved.js";

const page = pageModule<typeof import("./faults.page.js")>(
  new URL("./faults.page.ts", import.meta.url),
);

const k = spaced(0.5, 2, 200);
const ensemble = { members: { k }, saveAt: [0.5, 1] };
const errorOf = ({ values }: Solved) =>
  worstError(
    values,
    k.flatMap((rate) => ensemble.saveAt.map((t) => Math.exp(-rate * t))),
    Math.abs,
  );
const CLEAN = { leaked: 0, errors: [] };

describe("a sound device", () => {
  test("takes one submission and one small readback a step", async () => {
    const { solved, submissions, readbacks } = await page.solveWatched(decay, { span: [0, 20] });
    expectRungs(solved, "f32");
    // The last round only fetches the output.
    expect([submissions, readbacks.length]).toEqual([solved.work.steps + 1, solved.work.steps + 1]);
    expect(Math.max(...readbacks)).toBeLessThan(100);
  });

  test("holds no buffer after a hundred solves", async () => {
    expect(await page.solveRepeatedly(decay, 100)).toMatchObject({ ...CLEAN, onF32: 5050 });
  });

  test("runs several solves at once, each as if alone", async () => {
    const runs: Parameters<typeof page.solveTogether>[0] = [
      [decay, ensemble],
      [decay, { span: [0, 9], members: { y: k } }],
      [followsCosine, { span: [0, 9] }],
    ];
    const together = await page.solveTogether(runs);
    for (const [i, run] of runs.entries())
      expect(together[i].members).toEqual((await onGpu(...run)).members);
  });

  test("submits nothing more after a signal, frees its buffers, and can be used again", async () => {
    const { next, ...stopped } = await page.solveStopped(decay, { ...ensemble, maxStep: 1e-4 }, 20);
    expect(stopped).toMatchObject({ ...CLEAN, reason: "enough", submissions: 20 });
    expectRungs(next, "f32");
  });
});

describe("a device that fails", () => {
  const inChunks = { ...ensemble, chunkSize: 20 };

  test.each(["destroy", "drop"] as const)(
    "is replaced in the middle of a run, which ends with the same results: %s",
    async (fault) => {
      const { solved, leaked } = await page.solveDisturbed(decay, inChunks, fault, 30, true);
      expect(solved.notes).toEqual([expect.stringContaining("went on with a new device")]);
      expect(solved.members).toEqual((await onGpu(decay, ensemble)).members);
      expect(leaked).toBe(0);
    },
  );

  test("and has no replacement, leaves the unfinished members to the CPU and loses no finished one", async () => {
    const { solved } = await page.solveDisturbed(decay, inChunks, "destroy", 30, false);
    const { f32, f64 } = solved.precisions;
    expect(solved.notes.join()).toContain("went on with the CPU");
    expect(Math.min(f32, f64)).toBeGreaterThan(20);
    expect(solved.ok).toBe(true);
    expect(errorOf(solved)).toBeLessThan(2e-4);
  });

  test("before the run starts costs no member, and the result says so", async () => {
    const solved = await page.solveOnDestroyed(decay, ensemble);
    expect(solved.notes.join()).toMatch(/GPU/);
    expect(errorOf(solved)).toBeLessThan(2e-4);
  });

  test("to allocate is asked for smaller chunks", async () => {
    const { solved, ...account } = await page.solveWatched(decay, ensemble, 8000);
    expect(solved.notes).toContainEqual(expect.stringContaining("smaller chunks"));
    expect(solved.members).toEqual((await onGpu(decay, ensemble)).members);
    expect(account).toMatchObject(CLEAN);
  });

  test("to allocate anything at all is given up", async () => {
    const { solved, ...account } = await page.solveWatched(
      decay,
      { members: { k: k.slice(0, 20) } },
      0,
    );
    expect(solved).toMatchObject({
      ok: true,
      notes: expect.arrayContaining([expect.stringContaining("device failed")]),
    });
    expect(account).toMatchObject({ ...CLEAN, submissions: 0 });
  });
});

describe("a bug is not called a failure of the device", () => {
  const BLAMES_DEVICE = /device failed|smaller chunks/;

  test.each(["createCommandEncoder", "createBindGroup", "createBuffer"])(
    "an exception at %s rejects the call, with its cause",
    async (method) => {
      expect(await page.solveWithException(decay, ensemble, method)).toMatchObject({
        ...CLEAN,
        message: expect.stringMatching(/bug in blendode.*TypeError: x is not a function/),
        hasCause: true,
      });
    },
  );

  function expectCpuAndNote(
    { solved, requests }: { solved: Solved; requests: number },
    note: RegExp,
  ) {
    expectRungs(solved, "f64");
    expect(errorOf(solved)).toBeLessThan(2e-4);
    expect(solved.notes.filter((text) => text.startsWith("BUG"))).toEqual([
      expect.stringMatching(note),
    ]);
    expect(solved.notes.join()).not.toMatch(BLAMES_DEVICE);
    expect(requests).toBe(0);
  }

  test("a kernel that does not compile is quoted with its source, and the CPU runs", async () => {
    const run = await page.solveWithBadShader(decay, ensemble, "solveByStage(busy, stageCount())");
    expectCpuAndNote(
      run,
      /"blendode step" did not compile.*bug in blendode or in the driver's compiler.* {2}undeclaredName;/s,
    );
    expect(run).toMatchObject(CLEAN);
  });

  test("so is a self-test that does not compile", async () => {
    const run = await page.solveWithBadShader(
      decay,
      ensemble,
      "isSeenAndSpreads(notANumber(), a.hi)",
    );
    expectCpuAndNote(run, /self-test, plain" did not compile.*undeclaredName/s);
    expect(run).toMatchObject(CLEAN);
  });

  test("so is a kernel that only the driver's compiler refuses", async () => {
    const run = await page.solveWithBadPipeline(decay, ensemble, "factor");
    expectCpuAndNote(run, /"blendode factor" did not compile.*too many registers/);
  });

  test("where only the plain self-test is refused, the guarded form runs", async () => {
    const { solved } = await page.solveWithBadPipeline(decay, ensemble, "plain");
    expectRungs(solved, "f32");
    expect(solved.notes).toEqual([expect.stringMatching(/^BUG.*too many registers/)]);
  });

  test("an invalid buffer is not called a lack of memory", async () => {
    const run = await page.solveWithInvalidBuffers(decay, ensemble);
    expectCpuAndNote(run, /buffer as invalid.*bug in blendode.*usage/is);
    expect(run).toMatchObject(CLEAN);
  });

  test("but a device that is lost while it compiles has failed, and another is sought", async () => {
    const { solved, requests } = await page.solveWithBadPipeline(decay, ensemble, "factor", true);
    expect(solved.notes.join()).toContain("device failed");
    expect(solved.notes.join()).not.toMatch(/bug/i);
    expect(requests).toBeGreaterThan(0);
  });
});

test.each(["auto", "gpu"] as const)(
  "a refused request for a device is quoted, with the back end %s",
  async (backend) => {
    const options = { backend, precision: "f32" } as const;
    expect(await page.solveWithoutDevice(decay, options)).toContain("the driver is too old");
  },
);

describe("a compiler that fails the self-test", () => {
  const tight = { ...ensemble, rtol: 1e-9 };

  test("gets the guarded form if that survives it, with all the digits of df64", async () => {
    const solved = await page.solveMiscompiled(decay, tight, "reassociates");
    expectRungs(solved, "df64");
    expect(solved.notes.join()).toContain("a slower form");
    expect(errorOf(solved)).toBeLessThan(2e-9);
  });

  test("is not used if no form does", async () => {
    const solved = await page.solveMiscompiled(decay, tight, "seesThroughGuards");
    expectRungs(solved, "f64");
    expect(solved.notes.join()).toContain("self-test");
    expect(errorOf(solved)).toBeLessThan(2e-9);
  });
});

describe("the audit", () => {
  test("solves a small sample, chosen by index whatever the chunks, and reports the digits of agreement", async () => {
    const options = { members: { k: spaced(0.5, 2, 4000) }, ensembleSize: 1e6 };
    const [{ audit }, chunked] = [
      await onGpu(decay, options),
      await onGpu(decay, { ...options, chunkSize: 1000 }),
    ];
    expect(chunked.audit).toEqual(audit);
    expect(audit?.passed).toBe(true);
    expect(audit?.members.length).toBeLessThan(0.01 * 4000);
    expect(audit?.members.at(-1)).toBeGreaterThan(2000);
    // More than 8 would mean that f64 was compared with itself.
    expect(audit?.digits).toSatisfy((digits: number) => digits > 3.5 && digits < 8);
  });

  test("can be turned off, and a device that computes wrongly is then believed", async () => {
    const solved = await page.solveMiscompiled(
      decay,
      { ...ensemble, audit: false },
      "miscompilesSweep",
    );
    expectRungs(solved, "f32");
    expect(solved.audit).toBeUndefined();
    expect(errorOf(solved)).toBeGreaterThan(1e-2);
  });

  test("catches that device, says so loudly, and has every member solved again", async () => {
    const solved = await page.solveMiscompiled(decay, ensemble, "miscompilesSweep");
    expectRungs(solved, "f64");
    expect(solved).toMatchObject({
      ok: true,
      audit: { passed: false, deviceFailed: true, digits: expect.closeTo(1.5, 0) },
    });
    expect(solved.notes.join()).toContain("AUDIT FAILED");
    expect(errorOf(solved)).toBeLessThan(2e-4);
  });

  test("withholds all values when the precision is forced", async () => {
    const { members } = await page.solveMiscompiled(
      decay,
      { ...ensemble, precision: "f32" },
      "miscompilesSweep",
    );
    expect(members).toMatchObject(
      k.map(() => ({ status: "audit", precision: "f32", values: [NaN, NaN] })),
    );
  });
});
