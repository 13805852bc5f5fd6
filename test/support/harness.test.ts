import { expect, test } from "vitest";
import { inPage, pageModule } from "./page.js";

const url = new URL("./harness.page.ts", import.meta.url);
const page = pageModule<typeof import("./harness.page.js")>(url);

test("data comes back from the page exactly", async () => {
  const value = {
    numbers: [NaN, Infinity, -Infinity, -0, 0.1 + 0.2, 5e-324, 2n ** 70n],
    arrays: [
      Float64Array.of(1, NaN, -0, 2).subarray(1, 3),
      Float32Array.from({ length: 10_000 }, (_, i) => 1 / i),
      new Uint32Array(),
    ],
    others: [undefined, null, true, 'π\u2028"`', ["number", "1"], new Map([[1, new Set(["a"])]])],
  };
  expect(await page.echo(value)).toStrictEqual(value);
  expect(await page.describeArray(Float64Array.of(NaN, -Infinity))).toBe(
    "Float64Array NaN -Infinity",
  );
});

test("an error keeps its class, fields and cause", async () => {
  const thrown = await page
    .raise(Object.assign(new RangeError("far", { cause: new Error("why") }), { place: 3 }))
    .catch((error) => error);
  expect(thrown).toBeInstanceOf(RangeError);
  expect(thrown).toMatchObject({ message: "far", place: 3, cause: { message: "why" } });
});

test("what cannot travel, or does not exist, is an error", async () => {
  await expect(page.echo({ onProgress: () => 0 })).rejects.toThrow("function cannot travel");
  await expect(inPage(url, "absent")).rejects.toThrow("no function named absent");
});

test("separately loaded modules share one instance of src/", async () => {
  await page.labelDevice("marked");
  expect(
    await inPage(new URL("../backends/gpu/device.page.ts", import.meta.url), "sharedQueueLabel"),
  ).toBe("marked");
});
