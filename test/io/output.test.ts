import { execFileSync } from "node:child_process";
import {
  chmodSync,
  linkSync,
  lstatSync,
  readFileSync,
  readdirSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openOutput } from "../../src/io/output.js";
import { folderWith } from "./folder.js";

test("the old file stays until the new one is complete, and passes on its permissions", async () => {
  const folder = folderWith({ "out.csv": "old" });
  const path = join(folder, "out.csv");
  chmodSync(path, 0o600);
  const output = await openOutput(path, []);
  expect(readdirSync(folder)).toEqual(["out.csv"]);
  function* pieces(): Generator<string> {
    yield "one ";
    expect(readFileSync(path, "utf8")).toBe("old");
    yield "two";
  }
  await output.write(pieces());
  expect(readFileSync(path, "utf8")).toBe("one two");
  expect(statSync(path).mode & 0o777).toBe(0o600);
});

test("a write that fails leaves nothing behind", async () => {
  const folder = folderWith();
  function* pieces(): Generator<string> {
    yield "one";
    throw new Error("broken");
  }
  await expect((await openOutput(join(folder, "out.csv"), [])).write(pieces())).rejects.toThrow(
    "broken",
  );
  expect(readdirSync(folder)).toEqual([]);
});

test("a link is written through, even if its file does not exist yet", async () => {
  const folder = folderWith();
  symlinkSync("real.csv", join(folder, "link.csv"));
  await (await openOutput(join(folder, "link.csv"), [])).write(["new"]);
  expect(lstatSync(join(folder, "link.csv")).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(folder, "real.csv"), "utf8")).toBe("new");
});

test("a named pipe is written to, not replaced", async () => {
  const pipe = join(folderWith(), "pipe");
  execFileSync("mkfifo", [pipe]);
  const received = readFile(pipe, "utf8");
  await (await openOutput(pipe, [])).write(["one ", "two"]);
  expect(await received).toBe("one two");
});

test("an input is refused under any of its names", async () => {
  const folder = folderWith({ "in.csv": "k1\n1\n" });
  const input = join(folder, "in.csv");
  symlinkSync(input, join(folder, "soft.csv"));
  linkSync(input, join(folder, "hard.csv"));
  for (const name of ["in.csv", "soft.csv", "hard.csv"])
    await expect(openOutput(join(folder, name), [input])).rejects.toThrow(/is an input/);
});

test.each([
  ["missing/out.csv", /its folder does not exist/],
  ["file/out.csv", /not a directory/],
  ["new/", /not of a folder/],
  [".", /not of a folder/],
])("%s is refused before anything is written", async (name, message) => {
  await expect(openOutput(`${folderWith({ file: "" })}/${name}`, [])).rejects.toThrow(message);
});
