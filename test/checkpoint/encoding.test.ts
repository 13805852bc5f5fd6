import { expect, test } from "vitest";
import { decode, encode } from "../../src/checkpoint/encoding.js";

test("numbers that JSON lacks, and arrays at any alignment, come back exactly", () => {
  const data = {
    odd: [NaN, -0, Infinity, -Infinity, 5e-324, null],
    words: Uint32Array.of(7),
    values: Float64Array.of(9, NaN, -0, 0.1).subarray(1),
    text: "a\nb",
  };
  expect(decode(encode(data))).toEqual(data);
});
