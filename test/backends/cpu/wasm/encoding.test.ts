import { describe, expect, it } from "vitest";
import { signed, text, toBytes, unsigned } from "../../../../src/backends/cpu/wasm/encoding.js";

// 3 and −2 are the specification's own examples of LEB128. The other cases lie where an integer
// takes another byte, and at the ends of its range.
describe("the binary encoding", () => {
  it.each([
    [0, [0x00]],
    [3, [0x03]],
    [127, [0x7f]],
    [128, [0x80, 0x01]],
    [129, [0x81, 0x01]],
    [2 ** 32 - 1, [0xff, 0xff, 0xff, 0xff, 0x0f]],
  ])("writes the unsigned integer %i", (value, bytes) => {
    expect([...toBytes(unsigned(value))]).toEqual(bytes);
  });

  it.each([
    [3, [0x03]],
    [-2, [0x7e]],
    [63, [0x3f]],
    [64, [0xc0, 0x00]],
    [-64, [0x40]],
    [-65, [0xbf, 0x7f]],
    [127, [0xff, 0x00]],
    [-127, [0x81, 0x7f]],
    [128, [0x80, 0x01]],
    [-128, [0x80, 0x7f]],
    [2 ** 31 - 1, [0xff, 0xff, 0xff, 0xff, 0x07]],
    [-(2 ** 31), [0x80, 0x80, 0x80, 0x80, 0x78]],
  ])("writes the signed integer %i", (value, bytes) => {
    expect([...toBytes(signed(value))]).toEqual(bytes);
  });

  it("writes a name as its length in bytes, and then its UTF-8", () => {
    expect([...toBytes(text("hγ"))]).toEqual([3, 0x68, 0xce, 0xb3]);
  });
});
