// Runs the CPU's factorisations and solves on matrices of a test's choosing.
import { compileModel } from "../../../src/backends/cpu/compile.js";
import {
  MOST_PAIRS,
  NUMBER,
  normAddress,
  type Layout,
} from "../../../src/backends/cpu/kernels/layout.js";
import { denseSolver } from "../../../src/backends/cpu/linear/lu-dense.js";
import { tabledLu } from "../../../src/backends/cpu/linear/lu-tabled.js";
import { unrolledLu } from "../../../src/backends/cpu/linear/lu-unrolled.js";
import type { LinearSolver } from "../../../src/backends/cpu/linear/lu.js";
import { instantiateModel } from "../../../src/backends/cpu/program.js";
import { range } from "../../support/numbers.js";
import {
  SCALE,
  jacobianOf,
  systemWith,
  type Equations,
  type Shape,
  type Solution,
} from "../linear-equations.js";

/**
 * Solves for two right-hand sides, given row by row, as the last of so many pairs. The other pairs
 * get their double, and must give the double of the solution.
 */
function solveAsLastPair(
  solver: LinearSolver,
  numbers: Float64Array,
  layout: Layout,
  sides: number[][],
  pairs: number,
): number[][] {
  const block = sides.flat();
  const doubled = block.map((value) => 2 * value);
  const blocks = range(pairs).map((pair) => {
    const start = (layout.X + pair * layout.block) / NUMBER;
    return numbers.subarray(start, start + block.length);
  });
  const last = blocks[pairs - 1];
  const others = blocks.slice(0, -1);
  last.set(block);
  for (const other of others) other.set(doubled);
  solver.solve(layout.X, pairs);
  if (others.some((other) => other.some((value, n) => value !== 2 * last[n]))) {
    throw new Error(`A solve of ${pairs} pairs does not treat them alike.`);
  }
  return sides.map((_, i) => [last[2 * i], last[2 * i + 1]]);
}

export async function solveOnCpu(
  kind: "unrolled" | "table" | "dense",
  shape: Shape,
  members: readonly Equations[],
): Promise<Solution[]> {
  const system = systemWith(shape);
  const compiled = await compileModel(system, kind === "unrolled" ? unrolledLu : tabledLu);
  const { layout, pattern } = compiled;
  const { memory, exports } = instantiateModel(compiled);
  const numbers = new Float64Array(memory.buffer);
  const solver =
    kind === "dense" ? denseSolver(numbers, layout, pattern) : (exports as unknown as LinearSolver);
  const cancellation = normAddress(layout, "pivotCancellation") / NUMBER;
  return members.map((equations, member) => {
    numbers.set(jacobianOf(system, equations), layout.jacobian / NUMBER);
    numbers[cancellation] = 0;
    solver.factor(SCALE);
    if (!(numbers[cancellation] < Infinity)) return undefined;
    const solveTwoSides = (first: number): number[][] => {
      const sides = equations.sides.map((row) => [row[first], row[first + 1]]);
      // Each number of pairs has its own code.
      const pairs = 1 + ((member + first) % MOST_PAIRS);
      return solveAsLastPair(solver, numbers, layout, sides, pairs);
    };
    const firstTwo = solveTwoSides(0);
    const lastTwo = solveTwoSides(2);
    return firstTwo.map((row, i) => [...row, ...lastTwo[i]]);
  });
}
