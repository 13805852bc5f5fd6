import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { partOf, PARTS } from "../../bench/sections/controller-parts.js";
import { root } from "../support/paths.js";

test("every part of the controller's profile has a source file", () => {
  const source = join(root, "src");
  const found = readdirSync(source, { recursive: true, encoding: "utf8" }).map((file) => {
    const { href: url } = pathToFileURL(join(source, file));
    return partOf({ url, functionName: "", scriptId: "", lineNumber: 0, columnNumber: 0 }, "none");
  });
  expect(found).toEqual(expect.arrayContaining(PARTS.map(([, part]) => part)));
});
