import fc from "fast-check";
import { expect, test } from "vitest";
import { Ranges } from "../../../src/model/expressions/interval.js";
import { OPERATIONS, type Operation } from "../../../src/model/expressions/operations.js";
import { nextSwitch } from "../../../src/model/system/switches.js";
import { systemFor } from "../evaluate.js";

type Range = readonly [number, number];

function rangeOf(op: Operation, args: readonly Range[]): Range {
  const ranges = new Ranges(args.length + 1);
  args.forEach(([low, high], i) => ranges.set(i + 1, low, high));
  ranges.apply(op, 0, 1, Math.min(2, args.length), Math.min(3, args.length));
  return [ranges.low[0], ranges.high[0]];
}

const end = fc.oneof(
  fc.constantFrom(0, 1, -1, 2, -2, 3, 0.5),
  fc.noBias(fc.integer({ min: -8000, max: 8000 })).map((n) => n / 1000),
);
const range = fc.oneof(
  end.map((a): Range => [a, a]),
  fc.tuple(end, end).map(([a, b]): Range => [Math.min(a, b), Math.max(a, b)]),
);
const pointsIn = ([low, high]: Range): number[] =>
  [low, high, ...[0.13, 0.5, 0.81].map((share) => low + share * (high - low)), 0, 1, 2].filter(
    (x) => x >= low && x <= high,
  );

test.each(Object.keys(OPERATIONS) as Operation[])("the range of %s holds its values", (op) => {
  const operation: (...args: number[]) => number = OPERATIONS[op];
  const arity = op === "pow" ? 2 : operation.length;
  const property = fc.property(
    fc.array(range, { minLength: arity, maxLength: arity }),
    (ranges) => {
      const [low, high] = rangeOf(op, ranges);
      const samples = ranges.reduce<number[][]>(
        (heads, next) => heads.flatMap((head) => pointsIn(next).map((x) => [...head, x])),
        [[]],
      );
      return samples
        .map((args) => operation(...args))
        .every((value) =>
          Number.isNaN(value)
            ? Number.isNaN(low) || high - low === Infinity
            : value >= low && value <= high,
        );
    },
  );
  fc.assert(property, { seed: 3, numRuns: 500 });
});

function switchesIn(text: string, from: number, to: number): number[] {
  const { switches } = systemFor({
    parameters: { p: 0 },
    states: { x: 1 },
    derivatives: { x: text },
  });
  const found = [];
  for (let t = from; (t = nextSwitch(switches, [2.5], t, to)) !== to && found.length < 20;)
    found.push(t);
  return found;
}

test.each<[string, number, number, number[]]>([
  ["t < p ? 1 : x", 0, 10, [2.5]],
  ["t < p ? 1 : x", 10, 0, [2.5]],
  ["t > 3 && t < 3 + 1e-9 ? 1 : 0", 0, 1e6, [3, 3 + 1e-9]],
  ["(t - 4)^2 < 1e-12 ? 1 : 0", 0, 1000, [4 - 1e-6, 4 + 1e-6]],
  ["floor(t/4)*x", 0, 10, [4, 8]],
  ["max(0, sin(t))", 1, 10, [Math.PI, 2 * Math.PI, 3 * Math.PI]],
  ["abs(t - p)*x", 0, 10, [2.5]],
  ["t - 4*floor(t/4) > 3 ? 1 : 0", 0, 7.5, [3, 4, 7]],
  ["x > t ? sin(t) : p > 1", 0, 10, []],
  ["sin(t) - sin(t) > 0 ? 1 : 0", 0, 10, []],
  ["sqrt(-1 - t) > 0 ? 1 : 0", 0, 10, []],
])("%s from %d to %d switches at %j", (text, from, to, times) => {
  expect(switchesIn(text, from, to)).toEqual(times.map((t) => expect.closeTo(t, 12)));
});
