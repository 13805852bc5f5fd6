// Runs the CPU's factorisations and solves on matrices of a test's choosing.
import { expect } from "vitest";
import { compileModel } from "../../../src/backends/cpu/compile.js";
import { normAddress, type Layout } from "../../../src/backends/cpu/kernels/layout.js";
import { MOST_STAGES, NUMBER } from "../../../src/backends/cpu/kernels/sizes.js";
import { denseSolver } from "../../../src/backends/cpu/linear/lu-dense.js";
import { tabledLu } from "../../../src/backends/cpu/linear/lu-tabled.js";
import { unrolledLu } from "../../../src/backends/cpu/linear/lu-unrolled.js";
import type { LinearSolver } from "../../../src/backends/cpu/linear/lu.js";
import { paddedSides, sideOffset } from "../../../src/backends/cpu/linear/sides.js";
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

type Solved = ReturnType<typeof solveTwice>;

/** Gives θb and θ²b for right-hand sides b. All are given row by row. */
function solveTwice(solver: LinearSolver, numbers: Float64Array, layout: Layout, b: number[][]) {
  const count = b[0].length;
  const n = paddedSides(layout.lists, count);
  const at = (state: number, place: number) =>
    (layout.sides + sideOffset(layout.lists, state, place)) / NUMBER;
  b.forEach((row, state) => row.forEach((value, place) => (numbers[at(state, place)] = value)));
  solver.solveTwice(n);
  const from = (first: number) =>
    b.map((row, state) => row.map((_, place) => numbers[at(state, first + place)]));
  return { once: from(n), twice: from(2 * n) };
}

/**
 * Solves for one right-hand side, as the last of so many. The others are its multiples, and must
 * give those of the solution. The second solve must give what a first makes of that solution.
 */
function solveAsLast(solve: (b: number[][]) => Solved, side: number[], count: number): number[] {
  const multiples = (values: number[]) =>
    values.map((value) => range(count).map((place) => value * 2 ** (count - 1 - place)));
  const { once, twice } = solve(multiples(side));
  const solution = once.map((row) => row[count - 1]);
  expect(once, `each of ${count} sides`).toEqual(multiples(solution));
  expect(twice, `the second solve of ${count} sides`).toEqual(solve(once).once);
  return solution;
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
    const solve = (b: number[][]) => solveTwice(solver, numbers, layout, b);
    const solutions = equations.sides[0].map((_, column) => {
      // Each number of sides may have its own code.
      const count = 1 + ((4 * member + column) % MOST_STAGES);
      const side = equations.sides.map((row) => row[column]);
      return solveAsLast(solve, side, count);
    });
    return equations.sides.map((_, i) => solutions.map((solution) => solution[i]));
  });
}
