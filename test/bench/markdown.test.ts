import { expect, test } from "vitest";
import { bullets, paragraph } from "../../scripts/pages/markdown.js";

test("a paragraph is wrapped afresh, whatever the layout of its source", () => {
  expect(paragraph("one\n      two three  four ", 9)).toBe("one two\nthree\nfour");
});

test("no line of a paragraph opens with what Markdown takes for a list", () => {
  expect(paragraph("order k + 1 is 2. So", 7)).toBe("order\nk + 1\nis 2.\nSo");
});

test("the lines of a long bullet are indented, and fit the page", () => {
  const lines = bullets(["a ".repeat(120)]).split("\n");
  expect(lines.map((line) => line.slice(0, 3))).toEqual(["- a", "  a", "  a"]);
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(100);
});
