import { expect, test } from "vitest";
import { formatChunk, parseChunk } from "../../src/checkpoint/chunk-file.js";
import { differences } from "../../src/checkpoint/differences.js";
import { decode, encode } from "../../src/checkpoint/encoding.js";
import { defineModel } from "../../src/model/system/system.js";
import { planStudy } from "../../src/uq/plan.js";
import type { Chunk, Study } from "../../src/uq/types.js";

test("numbers that JSON lacks, and arrays at any alignment, come back exactly", () => {
  const data = {
    odd: [NaN, -0, Infinity, -Infinity, 5e-324, null],
    words: Uint32Array.of(7),
    values: Float64Array.of(9, NaN, -0, 0.1).subarray(1),
    text: "a\nb",
  };
  expect(decode(encode(data))).toEqual(data);
});

test("a chunk keeps its back end and adapter, and no changed byte or lost end goes unnoticed", () => {
  const health = {
    backends: [{ backend: "gpu", adapter: { name: "Some GPU", software: false } }],
    audit: { digits: Infinity },
  };
  const rows = {
    inputs: { k: Float64Array.of(1, 2, 3) },
    statuses: ["ok", "ok", "diverged"],
    precisions: ["f32", "df64", "f32"],
    values: Float64Array.of(4, 5, NaN),
  };
  const chunk = { first: 6, count: 3, health, rows } as unknown as Chunk;
  const label = { study: "abc", index: 2, version: "1.2.3" };
  const file = Buffer.concat(formatChunk(label, chunk).map((part) => Buffer.from(part)));
  expect(parseChunk(file)).toEqual({ ...label, chunk });
  for (let at = 0; at < file.length; at++) {
    expect(parseChunk(file.subarray(0, at))).toBeUndefined();
    expect(
      parseChunk(Buffer.from(file.map((byte, i) => (i === at ? byte ^ 1 : byte)))),
    ).toBeUndefined();
  }
});

const spec = {
  parameters: { a: 1, b: 2 },
  states: { x: 1 },
  derivatives: { x: "-a*b*x" },
  span: [0, 1],
} as const;
const subject = (study: Study, derivative: string = spec.derivatives.x) => ({
  plan: planStudy(defineModel({ ...spec, derivatives: { x: derivative } }), study),
  others: new Map(),
});
const LAW = "uniform(1,2)";

test.each<[Study, Study, string[]]>([
  [
    { set: { a: 1, b: 3 }, backend: "cpu" },
    { set: { b: 3, a: 1 }, rtol: 1e-4, backend: "gpu" },
    [],
  ],
  [
    { vary: { a: LAW, b: LAW } },
    { vary: { b: LAW, a: LAW } },
    ["vary: the same names in another order"],
  ],
  [
    { members: { a: Float64Array.of(NaN, 1, 2) } },
    { members: { a: Float64Array.of(NaN, 3, 4) } },
    ["members.a.value 2: 1 in the folder, 3 now"],
  ],
  [
    { saveAt: [1] },
    { saveAt: [0.5, 1], order: 6 },
    ["saveAt: 1 values in the folder, 2 now", "order: not given in the folder, 6 now"],
  ],
])("studies differ by what changes their result: %j and %j", (a, b, expected) => {
  expect(
    differences(subject(a), subject(b)).map(({ path, text }) => `${path.join(".")}: ${text}`),
  ).toEqual(expected);
});

test("an edited equation is a difference", () => {
  expect(differences(subject({}), subject({}, "-a*x"))).toEqual([
    { path: ["model", "derivatives", "x"], text: '"-a*b*x" in the folder, "-a*x" now' },
  ]);
});
