// The files in format-1/ were written by release 0.1.0. Never write them again: every later release
// must still open them.
import { createHash } from "node:crypto";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tableFromIPC } from "apache-arrow";
import { beforeEach, expect, test } from "vitest";
import { rowsOf } from "../cli/command.js";
import { useWorkspace } from "./workspace.js";

const { path, text, run } = useWorkspace();
beforeEach(() => cpSync(new URL("format-1", import.meta.url), path(), { recursive: true }));

const arrowRows = (name: string) =>
  tableFromIPC(readFileSync(path(name)))
    .toArray()
    .map((row) =>
      Object.fromEntries(Object.entries(row.toJSON()).map(([key, value]) => [key, String(value)])),
    );

test("the folder merges to the files that it gave then", async () => {
  await run("merge folder --out now.csv --summary now-summary.csv", 1);
  await run("merge folder --out now.arrow", 1);
  expect(text("now.csv")).toBe(text("result.csv"));
  expect(text("now-summary.csv")).toBe(text("summary.csv"));
  expect(arrowRows("now.arrow")).toEqual(arrowRows("result.arrow"));
  const { format, file, model, study } = JSON.parse(text("result.csv.json"));
  expect(JSON.parse(text("now.csv.json"))).toMatchObject({ format, file, model, study });
});

test("its study can be resumed", async () => {
  rmSync(path("folder/chunks/0/1.chunk"));
  const { stdout, stderr } = await run(
    "run decay.json --members members.csv --save-at 1,2 --chunk-size 2 --backend cpu --checkpoint folder",
    1,
  );
  expect(stderr).toContain("2 of 3 chunks already stored");
  expect(Number(rowsOf(stdout).find(({ k, t }) => k === "2" && t === "1")?.x)).toBeCloseTo(
    Math.exp(-2),
    4,
  );
});

test("a study of a mechanism can be resumed, with the inputs that its pattern matched then", async () => {
  const { stdout, stderr } = await run(
    "run mechanism/day.def --vary *_factor=uniform(0.9,1.1) --samples 4 --chunk-size 2 " +
      "--backend cpu --checkpoint mechanism/folder",
  );
  expect(stderr).toContain("1 of 2 chunks already stored");
  const then = rowsOf(text("mechanism/result.csv"));
  expect(rowsOf(stdout).map((row) => [row.SUN_hour_factor, Number(row.A)])).toEqual(
    then.map((row) => [row.SUN_hour_factor, expect.closeTo(Number(row.A), 2)]),
  );
});

test("the result files agree with each other and with their records", () => {
  expect(arrowRows("result.arrow")).toEqual(rowsOf(text("result.csv")));
  for (const name of ["result.csv", "result.arrow", "summary.csv"]) {
    expect(JSON.parse(text(`${name}.json`))).toMatchObject({
      format: 1,
      file: {
        sha256: createHash("sha256")
          .update(readFileSync(path(name)))
          .digest("hex"),
      },
    });
  }
});

test("a later format is refused by its number", async () => {
  writeFileSync(
    path("folder/manifest.json"),
    text("folder/manifest.json").replace('"format": 1', '"format": 99'),
  );
  expect((await run("merge folder", 2)).stderr).toContain("it has format 99");
});
