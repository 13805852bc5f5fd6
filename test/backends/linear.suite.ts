import { Matrix, SingularValueDecomposition, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { Random, range, worstError } from "../support/numbers.js";
import { pageModule } from "../support/page.js";
import { solveOnCpu } from "./cpu/linear.js";
import type { Equations, Shape, Solution } from "./linear-equations.js";

const { solveOnGpu } = pageModule<typeof import("./gpu/linear.page.js")>(
  new URL("./gpu/linear.page.ts", import.meta.url),
);

interface Solver {
  readonly exchangesRows: boolean;
  readonly roundoff: number;
  solve(shape: Shape, members: readonly Equations[]): Promise<Solution[]>;
}

const SOLVERS = {
  "the CPU's unrolled LU": {
    exchangesRows: false,
    roundoff: 2 ** -53,
    solve: (...args) => solveOnCpu("unrolled", ...args),
  },
  "the CPU's table-driven LU": {
    exchangesRows: false,
    roundoff: 2 ** -53,
    solve: (...args) => solveOnCpu("table", ...args),
  },
  "the CPU's dense LU": {
    exchangesRows: true,
    roundoff: 2 ** -53,
    solve: (...args) => solveOnCpu("dense", ...args),
  },
  "the sparse kernel in f32": {
    exchangesRows: false,
    roundoff: 2 ** -24,
    solve: (...args) => solveOnGpu("f32", false, ...args),
  },
  "the dense kernel in f32": {
    exchangesRows: true,
    roundoff: 2 ** -24,
    solve: (...args) => solveOnGpu("f32", true, ...args),
  },
  "the sparse kernel in df64": {
    exchangesRows: false,
    roundoff: 2 ** -46,
    solve: (...args) => solveOnGpu("df64", false, ...args),
  },
  "the dense kernel in df64": {
    exchangesRows: true,
    roundoff: 2 ** -46,
    solve: (...args) => solveOnGpu("df64", true, ...args),
  },
} satisfies Record<string, Solver>;

/** One more than a tile, so that the last workgroup is nearly empty. */
const MEMBERS = 33;
const KINDS = ["dominant", "singular", "zero diagonal", "general"] as const;

/**
 * Every fourth size is full. The others have the diagonal, the next column, and a few more entries
 * that cause fill.
 */
const shapeOf = (m: number, random: Random): Shape =>
  range(m).map((i) =>
    range(m).filter((j) => m % 4 === 0 || j === i || j === (i + 1) % m || random.below(m) < 2),
  );

function equationsOf(kind: (typeof KINDS)[number], shape: Shape, random: Random): Equations {
  const m = shape.length;
  const number = () => (random.below(2048) - 1023.5) / 1024;
  const matrix = shape.map((columns) => range(m).map((j) => (columns.includes(j) ? number() : 0)));
  const emptyColumn = random.below(m);
  matrix.forEach((row, i) => {
    if (kind === "zero diagonal") row[i] = 0;
    if (kind !== "general")
      row[kind === "zero diagonal" ? (i + 1) % m : i] =
        random.pick([-1, 1]) * (1 + shape[i].length);
    if (kind === "singular") row[emptyColumn] = 0;
  });
  return { matrix, sides: range(m).map(() => range(4).map(number)) };
}

/**
 * Compares every solver with ml-matrix. Singular members lie between the others, which must not
 * notice them.
 */
export function testLinearSolvers(sizes: readonly number[], df64Sizes: readonly number[]): void {
  describe.each(Object.entries<Solver>(SOLVERS))(
    "%s",
    (name, { exchangesRows, roundoff, solve: solveAll }) => {
      test.each(name.endsWith("df64") ? df64Sizes : sizes)(
        "agrees with ml-matrix and flags singular members, for m = %i",
        async (m) => {
          const random = new Random(m);
          const shape = shapeOf(m, random);
          const kinds = range(MEMBERS).map((member) => KINDS[member % (exchangesRows ? 4 : 3)]);
          const members = kinds.map((kind) => equationsOf(kind, shape, random));
          const solutions = await solveAll(shape, members);
          members.forEach(({ matrix, sides }, member) => {
            const [kind, solution] = [kinds[member], solutions[member]];
            const flagged =
              kind === "singular" || (kind === "zero diagonal" && !exchangesRows && m > 1);
            expect(solution === undefined, `member ${member}, ${kind}, is flagged`).toBe(flagged);
            if (!solution) return;
            const exact = solve(matrix, sides);
            const condition =
              kind === "general"
                ? new SingularValueDecomposition(matrix, {
                    computeLeftSingularVectors: false,
                    computeRightSingularVectors: false,
                  }).condition
                : 1;
            const error = worstError(solution.flat(), exact.to1DArray()) / Matrix.abs(exact).max();
            expect(error, `member ${member}, ${kind}`).toBeLessThan((8 + m) * condition * roundoff);
          });
        },
      );
    },
  );
}
