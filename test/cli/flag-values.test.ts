import { expect, test } from "vitest";
import { times } from "../../src/cli/flag-values.js";

test.each([
  ["5, 1e3,1.0D-1", [5, 1000, 0.1]],
  ["0:0.1:0.4,7", [0, 0.1, 0.2, 0.3, 0.4, 7]],
  ["-0.3:0.1:0.1", [-0.3, -0.2, -0.1, 0, 0.1]],
  ["10:-4:0", [10, 6, 2]],
  ["1e20:1e20:3e20", [1e20, 2e20, 3e20]],
  ["2:1:2", [2]],
  ["0.1:0.2:0.3", [0.1, 0.3]],
])("the times %s", (text, expected) => {
  expect(times(text)).toEqual(expected);
});

test.each([
  ["1,,2", /"" is not a number/],
  ["0:10", /START:STEP:END/],
  ["0:0:1", /do not lead/],
  ["0:-1:1", /do not lead/],
  ["0:40:5", /step in the middle/],
  ["0:1e-12:1", /more than/],
])("the times %s are refused", (text, message) => {
  expect(() => times(text)).toThrow(message);
});
