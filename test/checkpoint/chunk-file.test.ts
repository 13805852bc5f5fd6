import { expect, test } from "vitest";
import { formatChunk, parseChunk } from "../../src/checkpoint/chunk-file.js";
import type { Chunk } from "../../src/uq/types.js";

test("a chunk keeps its back end and adapter, and no changed byte or lost end goes unnoticed", () => {
  const health = {
    backends: [{ backend: "gpu", adapter: { name: "Some GPU", software: false } }],
    audit: { digits: Infinity, tightened: [7], unsettled: [], deviceFailed: false },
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
