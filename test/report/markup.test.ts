import { expect, test } from "vitest";
import { defineModel } from "../../src/node/index.js";
import { runStudy } from "../../src/node/uq.js";
import { renderReport } from "../../src/report/index.js";

test("the page's text does not take up the indentation of the source", async () => {
  const model = defineModel({ states: { y: 1 }, derivatives: { y: "-y" }, span: [0, 1] });
  const study = { backend: "cpu", vary: { y: "linspace(1,2,3)" } } as const;
  const page = renderReport(await runStudy(model, study, { workers: 1 }));
  expect(page).not.toMatch(/^ +</m);
  expect(page).toContain("<figure><figcaption>y</figcaption><svg");
});
