import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  acquireDevice,
  defaultBudget,
  describeDevice,
} from "../../../src/backends/gpu/runtime/device.js";
import { expectRungs } from "../../support/back-ends.js";
import { range, worstError } from "../../support/numbers.js";
import { pageModule } from "../../support/page.js";

const page = pageModule<typeof import("./device.page.js")>(
  new URL("./device.page.ts", import.meta.url),
);

describe("devices", () => {
  test("one is shared until it is destroyed, and then replaced at once", async () => {
    expect(await page.sharingAndLoss()).toEqual({ shared: true, replaced: true, works: true });
  });

  test("a software adapter is given only to those who allow it", async () => {
    const { acquired, described, hardware } = await page.descriptions();
    expect(described).toEqual(acquired);
    expect(hardware).toBe(!acquired.software);
  });

  test.each([
    [
      { vendor: "nvidia", architecture: "ampere", description: "" },
      { name: "nvidia ampere", software: false },
    ],
    [
      { vendor: "mesa", description: "llvmpipe (LLVM 15)" },
      { name: "llvmpipe (LLVM 15)", software: true },
    ],
    [{ isFallbackAdapter: true }, { name: "unnamed adapter", software: true }],
    [undefined, { name: "unnamed adapter", software: false }],
  ])("%j is described as %j", (adapterInfo, adapter) => {
    expect(describeDevice({ adapterInfo } as GPUDevice).adapter).toEqual(adapter);
  });

  const offering = (adapter: unknown) => ({ requestAdapter: async () => adapter }) as GPU;

  test("there is none without WebGPU, or without an adapter", async () => {
    for (const gpu of [undefined, offering(null)])
      expect(await acquireDevice(gpu, true)).toBeUndefined();
  });

  test("an adapter's refusal is passed on, and the next request asks again", async () => {
    const device = {};
    const requestDevice = vi.fn().mockRejectedValueOnce(new Error("out of memory"));
    const gpu = offering({
      features: new Set(),
      limits: {},
      requestDevice: requestDevice.mockResolvedValue(device),
    });
    await expect(acquireDevice(gpu, true)).rejects.toThrow("out of memory");
    expect((await acquireDevice(gpu, true))?.device).toBe(device);
  });

  const adapterCalled = (description?: string) =>
    description && {
      info: { description },
      features: new Set(),
      limits: {},
      requestDevice: async () => ({}),
    };

  test.each([
    ["Radeon", "Mali", "Radeon"],
    [undefined, "Mali", "Mali"],
    ["SwiftShader", "Mali", "Mali"],
    ["SwiftShader", "llvmpipe", "SwiftShader"],
    [undefined, "llvmpipe", "llvmpipe"],
  ])("of %s, and %s in compatibility mode, %s is taken", async (core, compatible, taken) => {
    const requestAdapter = async ({ featureLevel }: GPURequestAdapterOptions) =>
      adapterCalled(featureLevel === "compatibility" ? compatible : core);
    const handle = await acquireDevice({ requestAdapter } as unknown as GPU, true);
    expect(handle?.adapter.name).toBe(taken);
  });

  test("a model that would fill larger workgroups is solved in compatibility mode", async () => {
    const rates = range(48).map((i) => 1 + i / 48);
    const spec = {
      states: Object.fromEntries(rates.map((_, i) => [`y${i}`, 1])),
      derivatives: Object.fromEntries(rates.map((rate, i) => [`y${i}`, `-${rate} * y${i}`])),
    };
    const options = { span: [0, 1], linearSolver: "dense", audit: false } as const;
    const { isCore, solved } = await page.solveInCompatibilityMode(spec, options);
    expect(isCore).toBe(false);
    expectRungs(solved, "f32");
    const exact = rates.map((rate) => Math.exp(-rate));
    expect(worstError(solved.values, exact, Math.abs)).toBeLessThan(2e-4);
  });

  test("in Deno, only a device whose adapter is known to be alive is described", async () => {
    const own = (await acquireDevice(offering(adapterCalled("Radeon")), true))!.device;
    const callers = {
      get adapterInfo(): GPUAdapterInfo {
        throw new Error("Deno has panicked.");
      },
    } as GPUDevice;
    vi.stubGlobal("Deno", {});
    onTestFinished(() => void vi.unstubAllGlobals());
    const names = [own, callers].map((device) => describeDevice(device).adapter.name);
    expect(names).toEqual(["Radeon", "unnamed adapter"]);
  });

  const MIB = 2 ** 20;
  test.each([
    [256, 512],
    [1024, 1024],
    [8192, 2048],
  ])("a GPU that allows buffers of %i MiB gets a budget of %i", async (allowed, budget) => {
    const limits = { maxBufferSize: allowed * MIB, maxStorageBufferBindingSize: allowed * MIB };
    const requestDevice = async (asked: GPUDeviceDescriptor) => ({ limits: asked.requiredLimits });
    const handle = (await acquireDevice(
      offering({ features: new Set(), limits, requestDevice }),
      false,
    ))!;
    expect(handle.device.limits.maxStorageBufferBindingSize).toBe(Math.min(allowed, 2048) * MIB);
    expect(defaultBudget(handle)).toBe(budget * MIB);
    // The same device, if a caller passes it.
    expect(defaultBudget(describeDevice(handle.device))).toBe(512 * MIB);
  });
});

describe("the self-test", () => {
  test("passes on this adapter, and runs once for a device", async () => {
    expect(await page.repeatedSelfTest()).toEqual({
      form: expect.stringMatching(/plain|guarded/),
      recompiled: 0,
    });
  });

  test("falls back to the guarded form when the compiler reassociates", async () => {
    expect(await page.formWith("reassociates")).toBe("guarded");
  });

  test.each(["seesThroughGuards", "assumesFinite"] as const)(
    "refuses a compiler that %s",
    async (fault) => {
      expect(await page.formWith(fault)).toBeUndefined();
    },
  );

  test("refuses a destroyed device", async () => {
    expect(await page.formOfDestroyedDevice()).toBeUndefined();
  });
});
