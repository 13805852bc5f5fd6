// The sparse LU of shift·I − J and its solve, as straight-line C, in the solver's own order.
import { range } from "../../../src/backends/cpu/kernels/range.js";
import type { Elimination } from "../../../src/model/system/elimination.js";
import type { System } from "../../../src/model/system/system.js";
import { jacobianPlaces } from "../model-code.js";

function factorLines(plan: Elimination, places: readonly number[]): string[] {
  const { order, rowStart, pivot, column, source, productStart, left, right } = plan;
  function valueOf(entry: number, diagonal: number): string {
    const own = source[entry] < 0 ? "0" : `-jacobian[${places[source[entry]]}]`;
    const products = range(productStart[entry], productStart[entry + 1]).map(
      (n) => `lu[${left[n]}] * lu[${right[n]}]`,
    );
    const rest = [own, ...products].join(" - ");
    if (entry === diagonal) return `1 / (shift + ${rest})`;
    return entry < diagonal ? `(${rest}) * lu[${pivot[column[entry]]}]` : rest;
  }
  return [...order].flatMap((state, i) =>
    range(rowStart[i], rowStart[i + 1]).map(
      (entry) => `lu[${entry}] = ${valueOf(entry, pivot[state])};`,
    ),
  );
}

function solveLines({ order, rowStart, pivot, column }: Elimination): string[] {
  const less = (state: number, entries: readonly number[]): string =>
    [`x[${state}]`, ...entries.map((entry) => `lu[${entry}] * x[${column[entry]}]`)].join(" - ");
  const forward = [...order].map(
    (state, i) => `x[${state}] = ${less(state, range(rowStart[i], pivot[state]))};`,
  );
  const backward = [...order].map((state, i) => {
    const rest = less(state, range(pivot[state] + 1, rowStart[i + 1]).reverse());
    return `x[${state}] = (${rest}) * lu[${pivot[state]}];`;
  });
  return [...forward, ...backward.reverse()];
}

/** The part of model.h that only this peer has. */
export function linearCode(system: System): string {
  const plan = system.elimination;
  return `
static double lu[${plan.column.length}];

static void model_factor(const double *restrict jacobian, double shift) {
  ${factorLines(plan, jacobianPlaces(system)).join("\n  ")}
}

static void model_solve(double *restrict x) {
  ${solveLines(plan).join("\n  ")}
}
`;
}
