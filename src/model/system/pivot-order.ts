// The order in which a sparse factorisation eliminates the states, and the limit on its work.
import { InputError } from "../errors.js";
import type { BitMatrix } from "../expressions/bit-matrix.js";
import { LIMITS } from "../limits.js";

function tooTightlyCoupled(): InputError {
  return new InputError(
    "model",
    "its states are so tightly coupled that a factorisation takes more than " +
      `${LIMITS.eliminationWork} multiply-adds, which is the limit. ` +
      "Make what couples them, such as a sum of many states, a definition, " +
      'and list that in "fixedInJacobian".',
  );
}

/** Whether so many states can pass the limit at all. A full matrix takes under size³/3. */
export function canExceedWorkLimit(size: number): boolean {
  return size ** 3 / 3 > LIMITS.eliminationWork;
}

function indexOfLeast(values: Float64Array): number {
  let index = 0;
  let least = values[0];
  for (let i = 1; i < values.length; i++) {
    if (values[i] < least) {
      index = i;
      least = values[i];
    }
  }
  return index;
}

/**
 * Markowitz's rule on the diagonal: next comes the pivot that can cause the least fill.
 * `couplings` holds the entries off the diagonal, and the fill is added to it.
 *
 * @throws InputError before the first pivot that would take the work past its limit.
 */
export function choosePivots(couplings: BitMatrix): number[] {
  const { size } = couplings;
  // The counts cover only the states that are still to be eliminated.
  const { inRow, inColumn } = couplings.counts();
  const cost = Float64Array.from(inRow, (count, state) => count * inColumn[state]);
  const remains = (state: number): boolean => cost[state] < Infinity;
  const order: number[] = [];
  let work = 0;
  while (order.length < size) {
    const pivot = indexOfLeast(cost);
    work += cost[pivot];
    if (work > LIMITS.eliminationWork) throw tooTightlyCoupled();
    order.push(pivot);
    cost[pivot] = Infinity;

    const rows = couplings.rowsIn(pivot).filter(remains);
    const columns = couplings.columnsIn(pivot).filter(remains);
    for (const column of columns) {
      for (const row of rows) {
        if (row === column || couplings.has(row, column)) continue;
        couplings.add(row, column);
        inRow[row]++;
        inColumn[column]++;
      }
    }
    for (const row of rows) inRow[row]--;
    for (const column of columns) inColumn[column]--;
    for (const state of [...rows, ...columns]) cost[state] = inRow[state] * inColumn[state];
  }
  return order;
}
