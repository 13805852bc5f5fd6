import fc from "fast-check";
import { expect, test } from "vitest";
import { csvNumber } from "../../src/io/csv-number.js";
import { parseNumber } from "../../src/io/parse-number.js";

test.each([
  [0.1 + 0.2, "0.30000000000000004"],
  [999_999_999_999_999.9, "999999999999999.9"],
  [1e15, "1e+15"],
  [-1e15, "-1e+15"],
  [21907834943966007000, "2.1907834943966007e+19"],
  [1e-7, "1e-7"],
  [NaN, "NaN"],
  [-Infinity, "-Infinity"],
])("%d is written as %s", (value, text) => {
  expect(csvNumber(value)).toBe(text);
});

test("every double reads back exactly, and has an exponent from 1e15 up", () => {
  const magnitudes = fc.oneof(
    fc.double({ min: Number.MIN_VALUE, max: Number.MAX_VALUE, noNaN: true }),
    // Few of all the doubles lie where JavaScript would write a long integer.
    fc.double({ min: 1e14, max: 1e22, noNaN: true }),
  );
  fc.assert(
    fc.property(magnitudes, fc.constantFrom(1, -1), (magnitude, sign) => {
      const value = sign * magnitude;
      const text = csvNumber(value);
      expect([Number(text), parseNumber(text)]).toEqual([value, value]);
      if (magnitude >= 1e15) expect(text).toMatch(/^-?\d(\.\d+)?e\+\d+$/);
      else expect(text).toBe(String(value));
    }),
    { seed: 1, numRuns: 5000 },
  );
});
