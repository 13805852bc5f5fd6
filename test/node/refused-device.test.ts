import { afterEach, beforeEach, expect, test, vi } from "vitest";

/** The adapter that each new instance of Dawn offers. */
const adapters = vi.hoisted((): unknown[] => []);

vi.mock("webgpu", () => ({
  create() {
    const adapter = adapters.shift();
    return { requestAdapter: async () => adapter };
  },
}));

const offers = { features: new Set(), limits: {} };
const refusing = {
  ...offers,
  requestDevice: () => Promise.reject(new Error("the driver is too old")),
};
const device = { lost: new Promise(() => {}), pushErrorScope() {}, async popErrorScope() {} };
const software = {
  ...offers,
  info: { description: "SwiftShader" },
  requestDevice: async () => device,
};

async function findGpu(allowSoftware: boolean) {
  return (await import("../../src/node/gpu.js")).findGpu(allowSoftware);
}

beforeEach(() => {
  vi.resetModules();
  // Anywhere but on Linux, Dawn is always asked for hardware.
  vi.spyOn(process, "platform", "get").mockReturnValue("darwin");
});

afterEach(() => {
  vi.restoreAllMocks();
  adapters.length = 0;
});

test.each([false, true])("the advice quotes a refusal, with software %s", async (allowSoftware) => {
  adapters.push(refusing, refusing);
  expect(await findGpu(allowSoftware)).toEqual({
    advice: expect.stringContaining("the driver is too old"),
  });
});

test("so does a note, when a software driver takes the hardware's place", async () => {
  adapters.push(refusing, software);
  expect(await findGpu(true)).toMatchObject({
    handle: { note: expect.stringMatching(/the driver is too old.*SwiftShader/) },
  });
});

test("where a software driver is there and gives no adapter, the advice says what to set", async () => {
  expect(await findGpu(true)).toEqual({
    advice: expect.stringMatching(/Set VK_ICD_FILENAMES=.*vk_swiftshader_icd.json before/),
  });
});
