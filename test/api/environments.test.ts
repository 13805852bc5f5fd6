import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import type { Browser } from "puppeteer";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { launchChrome } from "../support/chrome.js";
import { root } from "../support/paths.js";
import { POLICY, countShares, openTab, serveFolder } from "../support/site.js";
import type { Answer, Query } from "./environments.page.js";

const folder = mkdtempSync(join(tmpdir(), "blendode-app-"));
let browser: Browser;

beforeAll(async () => {
  await build({
    entryPoints: [join(root, "test/api/environments.page.ts")],
    outfile: join(folder, "app.js"),
    bundle: true,
    minify: true,
    format: "esm",
  });
  writeFileSync(
    join(folder, "index.html"),
    '<!doctype html><link rel="icon" href="data:,"><script type="module" src="app.js"></script>',
  );
  browser = await launchChrome();
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

async function visit(
  query: Query,
  { policy = POLICY, webGpu = true } = {},
): Promise<Answer & { logged: string[]; shares: number }> {
  using site = await serveFolder(folder, policy);
  const { page, logged } = await openTab(browser);
  const shares = await countShares(page);
  if (!webGpu) await page.evaluateOnNewDocument("delete Navigator.prototype.gpu");
  await page.goto(`${site.origin}/?${encodeURIComponent(JSON.stringify(query))}`);
  const answer = (await (
    await page.waitForFunction("window.answer", { polling: 50 })
  ).jsonValue()) as Answer;
  const seen = { ...answer, logged, shares: await shares() };
  await page.close();
  return seen;
}

const RIGHT = { error: expect.closeTo(0, 4), logged: [] };
const ON_WORKERS = { size: 100_000, workers: 2 };

describe("under the content security policy", () => {
  it.each([false, true])("solves on the GPU; in a worker: %s", async (inWorker) => {
    expect(await visit({ size: 64, backend: "gpu", inWorker })).toMatchObject({
      ...RIGHT,
      precisions: { f32: 64 },
    });
  });

  it("solves on the CPU's workers where there is no WebGPU", async () => {
    const seen = await visit({ ...ON_WORKERS, keep: "gpu" }, { webGpu: false });
    expect(seen).toMatchObject({
      ...RIGHT,
      backend: "cpu",
      notes: [expect.stringContaining("WebGPU is not available")],
    });
    expect(seen.shares).toBeGreaterThan(0);
  });

  it("starts its workers from inside a worker", async () => {
    expect(await visit({ ...ON_WORKERS, backend: "cpu", inWorker: true })).toMatchObject({
      ...RIGHT,
      notes: [],
    });
  });

  it("gives advice when the GPU is demanded and there is no WebGPU", async () => {
    expect((await visit({ size: 1, backend: "gpu" }, { webGpu: false })).thrown).toMatch(
      /^InputError: backend: .*HTTPS/,
    );
  });
});

describe("under a stricter policy", () => {
  it("goes on alone, and says so, when workers are forbidden", async () => {
    const seen = await visit(
      { ...ON_WORKERS, backend: "cpu" },
      { policy: POLICY.replace(" blob:", "") },
    );
    expect(seen).toMatchObject({
      error: RIGHT.error,
      shares: 0,
      notes: [expect.stringContaining("A worker failed")],
    });
  });

  it("rejects when WebAssembly is forbidden", async () => {
    expect(
      (await visit({ size: 1, backend: "cpu" }, { policy: "script-src 'self'" })).thrown,
    ).toMatch(/Content Security Policy/i);
  });
});
