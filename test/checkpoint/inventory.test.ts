import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { beganOnGpu } from "../../src/checkpoint/inventory.js";
import { Store } from "../../src/checkpoint/store.js";
import { runStudy, type Chunk, type Health } from "../../src/node/uq.js";
import { planStudy } from "../../src/uq/plan.js";
import { decay } from "../support/models.js";
import { modelOf } from "../support/solved.js";

test("a study began on a GPU if its first stored chunk was solved on hardware", async () => {
  const folder = mkdtempSync(join(tmpdir(), "blendode-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const study = { members: { k: [1, 2, 3] }, chunkSize: 1 };
  const chunks: Chunk[] = [];
  await runStudy(modelOf(decay), study, { onChunk: (chunk) => chunks.push(chunk) });
  const plan = planStudy(modelOf(decay), study);
  const store = Store.create(folder, folder, { plan, others: new Map() }, "0.1.0");
  function afterStoring(index: number, ...backends: Health["backends"]): Promise<boolean> {
    store.write({ ...chunks[index], health: { ...chunks[index].health, backends } }, "0.1.0");
    return beganOnGpu(store);
  }
  const on = (software: boolean) => ({ backend: "gpu", adapter: { name: "A", software } }) as const;

  expect(await beganOnGpu(store)).toBe(false);
  expect(await afterStoring(2, on(true))).toBe(false);
  expect(await afterStoring(1, on(false))).toBe(true);
  expect(await afterStoring(0, { backend: "cpu" })).toBe(false);
});
