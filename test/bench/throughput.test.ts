import { describe, expect, test } from "vitest";
import { gpuWinsFrom, type Point } from "../../src/bench/throughput.js";

describe("the size from which the GPU wins", () => {
  const points = (rates: number[], precision = "f32"): Point[] =>
    rates.map((rate, i) => ({
      members: 4 ** i,
      seconds: 4 ** i / rate,
      rtol: 1e-4,
      digits: undefined,
      failed: 0,
      precisions: { f32: 0, df64: 0, f64: 0, [precision]: 4 ** i },
    }));
  const cpu = points([5, 10, 9], "f64");

  test("is where it stays ahead, of the CPU's best rate once the CPU's sizes end", () => {
    expect(gpuWinsFrom(points([6, 8, 9.5, 9.5, 11, 12]), cpu)).toBe(256);
    expect(gpuWinsFrom(points([6, 11, 8]), cpu)).toBeUndefined();
  });

  test("is not earned by members that failed or went to the CPU", () => {
    expect(gpuWinsFrom(points([20, 20]), cpu)).toBe(1);
    expect(gpuWinsFrom(points([20, 20], "f64"), cpu)).toBeUndefined();
    expect(
      gpuWinsFrom(
        points([20, 20]).map((point) => ({ ...point, failed: 1 })),
        cpu,
      ),
    ).toBeUndefined();
  });
});
