import { truncateSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadModel, parseModel } from "../../src/io/model-file.js";
import { decodeText } from "../../src/io/text.js";
import { InputError } from "../../src/model/errors.js";
import type { Model } from "../../src/model/spec.js";
import { folderWith } from "./folder.js";
import { damaged, utf16 } from "./text-forms.js";

const MODEL = `// A turns into B
{
  "parameters": { "k": 2, "k2": 1 },
  "states": { "A": 1, "B": 0, },
  "derivatives": {
    "A": "-k2*A", /* a loss */
    "B": "0"
  },
  "reactions": [
    { "rate": "k*A", "change": { "A": -1, "B": 1 } },
    { "change": { "B": -1 },
      "rate": "k*B" },
  ],
  "span": [0, 1],
}
`;

const read = (content: string | Uint8Array): Model =>
  parseModel(
    decodeText(typeof content === "string" ? Buffer.from(content) : content, "m.json"),
    "m.json",
  );

test.each<[string, string | Uint8Array]>([
  ["comments and trailing commas", MODEL],
  ["a byte-order mark and CRLF", `\uFEFF${MODEL.replaceAll("\n", "\r\n")}`],
  ["UTF-16", utf16(`\uFEFF${MODEL}`, "le")],
  ["a comment in a legacy code page", Buffer.from(`// r\xe9action\n${MODEL}`, "latin1")],
])("reads a file with %s", (_, content) => {
  expect(read(content).spec).toEqual({
    parameters: { k: 2, k2: 1 },
    states: { A: 1, B: 0 },
    derivatives: { A: "-k2*A", B: "0" },
    reactions: [
      { rate: "k*A", change: { A: -1, B: 1 } },
      { rate: "k*B", change: { B: -1 } },
    ],
    span: [0, 1],
  });
});

test.each([
  ['"k": 2, "k2"', '"k": 2 "k2"', /^m\.json, line 3, column 26: expected a comma/],
  ['"k": 2', '"k": .5', /^m\.json, line 3, column 24: "\.5" is not JSON/],
  ['"B": "0"', '"B": "0', /^m\.json, line 7, column 10: this text has no closing quote/],
  ['"B": "0"', '"A": "0"', /^m\.json, line 7, column 5: "A" is given twice: it is also on line 6/],
  [
    "[0, 1],\n}",
    "[0, 1]",
    /^m\.json, line 15, column 1: expected }, but found the end of the file/,
  ],
  ['"B": "0"', '"B": "k3"', /^m\.json, line 7: derivatives\.B: .*"k3"/],
  ['"k*B"', '"k*"', /^m\.json, line 12: reactions\[1\]\.rate: /],
  ['"B": "0"', '"b": "0"', /^m\.json, line 7: derivatives: "b" is not a state/],
  ['"span"', '"spam"', /^m\.json, line 14: model: "spam" .* Did you mean "span"\?/],
  ["[0, 1]", "[0,\nnull]", /^m\.json, line 15: span\[1\]: /],
])("with %s changed to %s, names the place", (before, after, message) => {
  expect(() => read(MODEL.replace(before, after))).toThrow(message);
});

test("the names of JavaScript's own properties are ordinary names", () => {
  const model = read(
    '{ "parameters": { "constructor": 1 }, "states": { "__proto__": 1 }, "derivatives": { "__proto__": "-constructor*__proto__" } }',
  );
  expect([model.parameters, model.states]).toEqual([["constructor"], ["__proto__"]]);
});

test("deep nesting is refused at the first bracket too many", () => {
  expect(() => read("[".repeat(1_000_000))).toThrow(
    /line 1, column 33: brackets are nested more than 32 deep/,
  );
});

test("a huge file is refused by its size", async () => {
  const path = join(folderWith({ "m.json": MODEL }), "m.json");
  truncateSync(path, 2 ** 25);
  await expect(loadModel(path)).rejects.toThrow(/larger than the limit of 10 MB/);
});

test("a name that is neither a file nor built in gets the nearest built-in one", async () => {
  await expect(loadModel("robertsen")).rejects.toThrow(/Did you mean "robertson"\?/);
  await expect(loadModel("constructor")).rejects.toThrow(/no such file or built-in model/);
});

test("a damaged file gives a model, or an error with a place", () => {
  const outcomes = new Set<string>();
  fc.assert(
    fc.property(damaged([MODEL]), (bytes) => {
      try {
        read(bytes);
        outcomes.add("accepted");
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^m\.json(, line \d+|: this is not a text file)/);
        outcomes.add("refused");
      }
    }),
    { seed: 3, numRuns: 4000 },
  );
  expect(outcomes.size).toBe(2);
});
