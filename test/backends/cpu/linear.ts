// Runs the CPU's factorisations and solves on matrices of a test's choosing.
import { memoryOf } from "../../../src/backends/cpu/wasm/assembler.js";
import { compileModel } from "../../../src/backends/cpu/compile.js";
import { MOST_PAIRS, NORMS, NUMBER } from "../../../src/backends/cpu/layout.js";
import { denseSolver, type LinearSolver } from "../../../src/backends/cpu/linear/lu-dense.js";
import { tabledLu } from "../../../src/backends/cpu/linear/lu-tabled.js";
import { unrolledLu } from "../../../src/backends/cpu/linear/lu-unrolled.js";
import { range } from "../../support/numbers.js";
import {
  SCALE,
  jacobianOf,
  systemWith,
  type Equations,
  type Shape,
  type Solution,
} from "../linear-equations.js";

export async function solveOnCpu(
  kind: "unrolled" | "table" | "dense",
  shape: Shape,
  members: readonly Equations[],
): Promise<Solution[]> {
  const system = systemWith(shape);
  const { layout, bytes, model, pattern } = await compileModel(
    system,
    kind === "unrolled" ? unrolledLu : tabledLu,
  );
  const memory = memoryOf(bytes);
  const numbers = new Float64Array(memory.buffer);
  const { exports } = new WebAssembly.Instance(model, {
    env: { memory },
    Math: Math as unknown as WebAssembly.ModuleImports,
  });
  const solver =
    kind === "dense" ? denseSolver(numbers, layout, pattern) : (exports as unknown as LinearSolver);
  const cancellation = layout.norms / NUMBER + NORMS.cancellation;
  return members.map((equations, member) => {
    numbers.set(jacobianOf(system, equations), layout.jacobian / NUMBER);
    numbers[cancellation] = 0;
    solver.factor(SCALE);
    if (!(numbers[cancellation] < Infinity)) return undefined;
    const [first, second] = [0, 2].map((side) => {
      // Each number of pairs has its own code. The sides go to the last of them, and their double to all others.
      const pairs = 1 + ((member + side) % MOST_PAIRS);
      const starts = range(pairs)
        .map((pair) => (layout.X + pair * layout.block) / NUMBER)
        .reverse();
      starts.forEach((start, n) =>
        numbers.set(
          equations.sides.flatMap((row) =>
            [row[side], row[side + 1]].map((value) => (n > 0 ? 2 : 1) * value),
          ),
          start,
        ),
      );
      solver.solve(layout.X, pairs);
      const [last, ...others] = starts.map((start) =>
        shape.map((_, i) => [...numbers.subarray(start + 2 * i, start + 2 * i + 2)]),
      );
      if (
        others.some((other) => other.flat().some((value, n) => value !== 2 * last[n >> 1][n & 1]))
      )
        throw new Error(`A solve of ${pairs} pairs does not treat them alike.`);
      return last;
    });
    return first.map((row, i) => [...row, ...second[i]]);
  });
}
