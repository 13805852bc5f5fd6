import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { FAMILY } from "../../src/method/family.js";
import { blockStarter, gbdf } from "../../src/method/gbdf.js";
import { followsCosine } from "../support/models.js";
import { range, worstError } from "../support/numbers.js";
import { pageModule } from "../support/page.js";
import { onCpu, type Course } from "./by-hand.page.js";

const { onGpu } = pageModule<typeof import("./by-hand.page.js")>(
  new URL("./by-hand.page.ts", import.meta.url),
);

/** The first is taken by the starter. */
type Steps = readonly { readonly order: number; readonly h: number }[];

const powers = (xs: readonly number[], degree: number) =>
  new Matrix(xs.map((x) => range(degree + 1).map((j) => x ** j)));

/**
 * The paper's way: the Nordsieck vector of the newest k + 1 nodes, its j-th entry times ratio^j,
 * evaluated at the old points.
 */
function rescaled(
  nodes: readonly number[],
  values: readonly number[],
  k: number,
  ratio: number,
  oldPoints: readonly number[],
): number[] {
  // In units of k h, which keeps the powers near 1.
  const newest = nodes.slice(-k - 1).map((node) => (node - nodes[nodes.length - 1]) / k);
  const nordsieck = solve(powers(newest, k), Matrix.columnVector(values.slice(-k - 1)));
  return powers(
    oldPoints.map((point) => point / k),
    k,
  )
    .mmul(nordsieck.mulColumnVector(range(k + 1).map((j) => ratio ** j)))
    .to1DArray();
}

/** Y = U y_old + h A f(Y) is linear for y' = −rate (y − cos t), so each step is solved directly. */
function nordsieckSteps(rate: number, steps: Steps): number[] {
  let last = { t: 0, h: NaN, nodes: [] as readonly number[], values: [0] };
  return steps.map(({ order, h }, n) => {
    const { r, l } = FAMILY.find(({ k }) => k === order)!;
    const method = n === 0 ? blockStarter(order) : gbdf(order, r, l, 2);
    const old =
      n === 0
        ? last.values
        : rescaled(last.nodes, last.values, order, h / last.h, method.nodes.slice(0, l));
    const [A, D] = [method.A, method.D].map((rows) => new Matrix(rows as number[][]));
    const U = A.mmul(D.subMatrixColumn(range(old.length))).neg();
    const forcing = A.mmul(
      Matrix.columnVector(method.c.map((c) => h * rate * Math.cos(last.t + c * h))),
    );
    const stages = solve(
      Matrix.eye(A.rows).add(Matrix.mul(A, h * rate)),
      U.mmul(Matrix.columnVector(old)).add(forcing),
    ).to1DArray();
    last = {
      t: last.t + method.c[A.rows - 1] * h,
      h,
      nodes: method.nodes,
      values: [...old, ...stages],
    };
    return stages[A.rows - 1];
  });
}

test.each([
  ["CPU", onCpu],
  ["GPU", (course: Course) => onGpu(course, "df64")],
])(
  "on the %s, changing step size and order in Newton form equals rescaling a Nordsieck vector",
  async (_, follow) => {
    // Steps so long that the method's own error, and so any other interpolant's, is far above the
    // bar.
    const orders = [4, 4, 4, 6, 6, 8, 8, 10, 10, 12, 12, 14, 14, 16, 16, 16, 14, 10, 4];
    const steps = orders.map((order, n) => ({ order, h: [0.8, 1.1, 0.6, 0.9, 0.7][n % 5] }));
    const attempted = await follow({
      spec: { ...followsCosine, parameters: { k: 0.5 }, states: { y: 0 } },
      tolerance: 1e-12,
      highestOrder: 16,
      persistent: true,
      pivoted: false,
      attempts: [{ order: "starter", h: steps[0].h }, ...steps.slice(1)],
    });
    const ends = attempted.map(({ state }) => state[0]);
    expect(worstError(ends, nordsieckSteps(0.5, steps))).toBeLessThan(1e-9);
  },
);
