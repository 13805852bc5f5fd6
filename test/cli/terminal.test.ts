import { expect, test } from "vitest";
import { formatRanges } from "../../src/cli/terminal.js";

test("shards are listed as ranges", () => {
  expect(formatRanges([0, 2, 3, 4, 9])).toBe("0, 2-4, 9");
});
