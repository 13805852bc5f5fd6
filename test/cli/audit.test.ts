import { writeFileSync } from "node:fs";
import { beforeEach, expect, test } from "vitest";
import { useWorkspace } from "../checkpoint/workspace.js";

const { path, text, run } = useWorkspace();

beforeEach(() => {
  const lorenz = {
    parameters: { r: 28 },
    states: { x: 1, y: 1, z: 1 },
    derivatives: { x: "10*(y - x)", y: "x*(r - z) - y", z: "x*y - 8/3*z" },
    span: [0, 60],
  };
  writeFileSync(path("lorenz.json"), JSON.stringify(lorenz));
});

const RUN = "run lorenz.json --backend cpu";

test("a member that never settles draws a warning, with --quiet, in the record and in the report", async () => {
  const { stderr } = await run(`${RUN} --quiet --out end.csv --report end.html`);
  const warning = "The values of 1 member (0) cannot be trusted";
  expect(stderr).toContain(`warning: ${warning}`);
  expect(text("end.csv")).toContain(",ok,");
  expect(text("end.html")).toContain(warning);
  expect(JSON.parse(text("end.csv.json")).run).toMatchObject({
    audit: { passed: false, unsettled: [0] },
    warnings: [expect.stringContaining(warning)],
  });
});

test("with --audit all it has a status of its own", async () => {
  const { stdout, stderr } = await run(`${RUN} --audit all`, 1);
  expect(stdout).toContain(",unsettled,");
  expect(stderr).toMatch(/Audit: +NOT PASSED/);
  expect((await run(`${RUN} --audit some`, 2)).stderr).toContain('The only choice is "all"');
  expect((await run(`${RUN} --no-audit`)).stderr).not.toMatch(/Audit|warning/);
});

test("shards whose members were tightened merge to the bytes of one run", async () => {
  const study = `${RUN} --span 0,22 --vary r=uniform(10,30) --samples 16 --chunk-size 4`;
  const { stderr } = await run(`${study} --out whole.csv`);
  expect(stderr).toMatch(/Audit: +passed after tightening/);
  for (const shard of ["1/2", "0/2"]) await run(`${study} --checkpoint parts --shard ${shard}`);
  await run("merge parts --out merged.csv");
  expect(text("merged.csv")).toBe(text("whole.csv"));
});
