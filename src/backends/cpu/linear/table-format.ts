// The tables that lu-tabled.ts runs from: their records, and how an `Elimination` fills them.
import type { Elimination } from "../../../model/system/elimination.js";
import { offsets } from "../../offsets.js";
import type { Layout } from "../kernels/layout.js";
import { range } from "../kernels/range.js";
import { NUMBER } from "../kernels/sizes.js";

const WORD = Int32Array.BYTES_PER_ELEMENT;

/** An entry of L or U. They lie in the order in which a solve reads them. */
export const ENTRY = offsets({
  value: NUMBER,
  /** How far its column's unknown lies into the region `sides`. */
  unknown: WORD,
  /** The address of its entry of J, or of a zero. */
  source: WORD,
});

/** The addresses of the entries in `target` −= `left` · `right`. */
export const PRODUCT = offsets({ target: WORD, left: WORD, right: WORD });

/** A row of the LU. They lie in the order of elimination. */
export const ROW = offsets({
  /** How far its own unknown lies into the region `sides`. */
  unknown: WORD,
  /** The address of its pivot, which follows its other entries of L. */
  pivot: WORD,
  /** Where its entries of U begin and end. Both are 0 if it has none. */
  upper: WORD,
  upperEnd: WORD,
  /** Where the products for its other entries end, and then those for its pivot. */
  offDiagonalEnd: WORD,
  diagonalEnd: WORD,
});

type Table = "entries" | "zero" | "rows" | "products";

/** How far each table lies into the region `lu`. */
export function tableOffsets(plan: Elimination): Record<Table | "end", number> {
  return offsets<Table>({
    entries: plan.column.length * ENTRY.end,
    zero: NUMBER,
    rows: plan.order.length * ROW.end,
    products: plan.left.length * PRODUCT.end,
  });
}

/** The rows of L with their pivots, first to last, and then the rows of U, last to first. */
function entriesInSolveOrder({ order, rowStart, pivot }: Elimination): number[] {
  const rowsOfL = Array.from(order, (state, i) => range(rowStart[i], pivot[state] + 1));
  const rowsOfU = Array.from(order, (state, i) => range(pivot[state] + 1, rowStart[i + 1]));
  return [...rowsOfL.flat(), ...rowsOfU.reverse().flat()];
}

interface Product {
  readonly target: number;
  readonly left: number;
  readonly right: number;
}

/** The products that are taken from the entries of the i-th row. */
function productsOfRow(
  plan: Elimination,
  i: number,
): Record<"offDiagonal" | "diagonal", Product[]> {
  const { order, rowStart, productStart, left, right } = plan;
  const pivot = plan.pivot[order[i]];
  // Grouped by their entry of L, neighbouring products have different targets, so that none waits
  // for the one before.
  const byEntryOfL = range(rowStart[i], pivot).map((): Product[] => []);
  const diagonal: Product[] = [];
  for (let target = rowStart[i]; target < rowStart[i + 1]; target++) {
    for (let n = productStart[target]; n < productStart[target + 1]; n++) {
      const group = target === pivot ? diagonal : byEntryOfL[left[n] - rowStart[i]];
      group.push({ target, left: left[n], right: right[n] });
    }
  }
  return { offDiagonal: byEntryOfL.flat(), diagonal };
}

/** The contents of the region `lu`, with all values zero. */
export function fillTables(layout: Layout, plan: Elimination): Int32Array {
  const { order, rowStart, pivot, column, source } = plan;
  const tables = tableOffsets(plan);
  const words = new Int32Array(tables.end / WORD);
  const write = (address: number, word: number): void => {
    words[(address - layout.lu) / WORD] = word;
  };

  const addressOf = new Int32Array(column.length);
  const zero = layout.lu + tables.zero;
  entriesInSolveOrder(plan).forEach((entry, position) => {
    const record = layout.lu + tables.entries + position * ENTRY.end;
    const inJacobian = layout.jacobian + source[entry] * NUMBER;
    addressOf[entry] = record;
    write(record + ENTRY.unknown, column[entry] * layout.lists.toNextState);
    write(record + ENTRY.source, source[entry] < 0 ? zero : inJacobian);
  });

  let productsEnd = layout.lu + tables.products;
  const appendProducts = (products: readonly Product[]): void => {
    for (const { target, left, right } of products) {
      write(productsEnd + PRODUCT.target, addressOf[target]);
      write(productsEnd + PRODUCT.left, addressOf[left]);
      write(productsEnd + PRODUCT.right, addressOf[right]);
      productsEnd += PRODUCT.end;
    }
  };

  order.forEach((state, i) => {
    const record = layout.lu + tables.rows + i * ROW.end;
    const upperCount = rowStart[i + 1] - pivot[state] - 1;
    const upper = upperCount > 0 ? addressOf[pivot[state] + 1] : 0;
    write(record + ROW.unknown, state * layout.lists.toNextState);
    write(record + ROW.pivot, addressOf[pivot[state]]);
    write(record + ROW.upper, upper);
    write(record + ROW.upperEnd, upper + upperCount * ENTRY.end);
    const { offDiagonal, diagonal } = productsOfRow(plan, i);
    appendProducts(offDiagonal);
    write(record + ROW.offDiagonalEnd, productsEnd);
    appendProducts(diagonal);
    write(record + ROW.diagonalEnd, productsEnd);
  });
  return words;
}
