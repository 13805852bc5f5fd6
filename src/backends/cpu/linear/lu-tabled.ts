// The sparse factorisation and solve as short loops over tables. Here L keeps the pivots and U has a unit diagonal, so
// that a row's products need nothing in between and make one loop.
import type { Elimination } from "../../../model/system/elimination.js";
import { offsets } from "../../offsets.js";
import { scalar as s, vector as v } from "../wasm/arithmetic.js";
import {
  F64,
  FIXED,
  I32,
  V128,
  int,
  loadInt,
  plus,
  same,
  until,
  walk,
  when,
  type Code,
  type FunctionBuilder,
  type Local,
  type ModuleBuilder,
} from "../wasm/assembler.js";
import { MOST_PAIRS, NUMBER, VECTOR, type Layout } from "../layout.js";
import { measuresAt, raised, type SparseLu } from "./lu.js";

const WORD = 4;
/** An entry: its value, the place of its column in a block, and the address of its entry of J. They lie in the order in which a solve reads them. */
const ENTRY = offsets({ value: NUMBER, column: WORD, source: WORD });
/** The addresses in `target` −= `left` · `right`. */
const PRODUCT = offsets({ target: WORD, left: WORD, right: WORD });
/** A row: its place in a block, and the addresses of its pivot, of its entries of U, and of the ends of its products beside and on the diagonal. */
const ROW = offsets({
  place: WORD,
  pivot: WORD,
  upper: WORD,
  upperEnd: WORD,
  besideEnd: WORD,
  diagonalEnd: WORD,
});
/** The most pairs of stages whose sums stay in registers through a row. */
const PAIRS_AT_ONCE = 4;

type Regions = Record<"entries" | "zero" | "rows" | "products" | "end", number>;

function regionsOf({ column, order, left }: Elimination): Regions {
  return offsets({
    entries: column.length * ENTRY.end,
    zero: NUMBER,
    rows: order.length * ROW.end,
    products: left.length * PRODUCT.end,
  });
}

function tablesOf(layout: Layout, plan: Elimination, at: Regions): Int32Array {
  const { order, rowStart, pivot, column, source, productStart, left, right } = plan;
  const words = new Int32Array(at.end / WORD);
  const address = new Int32Array(column.length);
  let next = at.entries;
  const place = (first: number, end: number): void => {
    for (let entry = first; entry < end; entry++, next += ENTRY.end) {
      address[entry] = layout.lu + next;
      words.set(
        [
          column[entry] * VECTOR,
          source[entry] < 0 ? layout.lu + at.zero : layout.jacobian + source[entry] * NUMBER,
        ],
        (next + ENTRY.column) / WORD,
      );
    }
  };
  order.forEach((state, i) => place(rowStart[i], pivot[state] + 1));
  for (let i = order.length - 1; i >= 0; i--) place(pivot[order[i]] + 1, rowStart[i + 1]);

  next = at.products;
  order.forEach((state, i) => {
    // Grouped by their entry of L, neighbouring products have different targets, and none waits for the one before.
    const groups = Array.from({ length: pivot[state] + 1 - rowStart[i] }, (): number[] => []);
    for (let entry = rowStart[i]; entry < rowStart[i + 1]; entry++) {
      for (let n = productStart[entry]; n < productStart[entry + 1]; n++)
        groups[(entry === pivot[state] ? entry : left[n]) - rowStart[i]].push(
          address[entry],
          address[left[n]],
          address[right[n]],
        );
    }
    const ends = [groups.slice(0, -1), groups.slice(-1)].map((part) => {
      for (const group of part) {
        words.set(group, next / WORD);
        next += group.length * WORD;
      }
      return layout.lu + next;
    });
    const uppers = rowStart[i + 1] - pivot[state] - 1;
    const upper = uppers > 0 ? address[pivot[state] + 1] : 0;
    words.set(
      [state * VECTOR, address[pivot[state]], upper, upper + uppers * ENTRY.end, ...ends],
      (at.rows + i * ROW.end) / WORD,
    );
  });
  return words;
}

function emit(module: ModuleBuilder, layout: Layout, plan: Elimination): void {
  const at = regionsOf(plan);
  module.fill(layout.lu, tablesOf(layout, plan, at));
  const start = (region: keyof Regions, offset = 0): Code => int(layout.lu + at[region] + offset);
  const pointers = (fn: FunctionBuilder, count: number): Local[] =>
    Array.from({ length: count }, () => fn.local(I32));

  module.define({ parameters: [F64], exportAs: "factor" }, (fn, scale) => {
    const [entry, row, product, target, end] = pointers(fn, 5);
    const [rest, size, eliminated, term, one] = Array.from({ length: 5 }, () => fn.local(F64));
    const value = (address: Code): Code => s.load(address, ENTRY.value);
    const nextTerm = s.mul(
      value(loadInt(product.get, PRODUCT.left)),
      value(loadInt(product.get, PRODUCT.right)),
    );
    const upTo = (field: number, pointer: Local, stride: number, body: Code): Code => [
      end.set(loadInt(row.get, field)),
      walk(pointer, stride, end.get, body),
    ];
    return [
      scale.set(s.neg(scale.get)),
      one.set(s.constant(module, 1)),
      entry.set(start("entries")),
      until(
        start("zero"),
        [[entry, ENTRY.end]],
        s.store(
          entry.get,
          ENTRY.value,
          s.mul(scale.get, s.load(loadInt(entry.get, ENTRY.source), 0)),
        ),
      ),
      row.set(start("rows")),
      product.set(start("products")),
      until(
        start("products"),
        [[row, ROW.end]],
        [
          upTo(ROW.besideEnd, product, PRODUCT.end, [
            target.set(loadInt(product.get, PRODUCT.target)),
            s.store(target.get, ENTRY.value, s.sub(value(target.get), nextTerm)),
          ]),
          target.set(loadInt(row.get, ROW.pivot)),
          rest.set(value(target.get)),
          size.set(s.add(one.get, s.abs(rest.get))),
          rest.set(s.add(one.get, rest.get)),
          eliminated.set(s.constant(module, 0)),
          upTo(ROW.diagonalEnd, product, PRODUCT.end, [
            term.set(nextTerm),
            rest.set(s.sub(rest.get, term.get)),
            eliminated.set(s.add(eliminated.get, s.abs(term.get))),
          ]),
          rest.set(s.div(one.get, rest.get)),
          s.store(target.get, ENTRY.value, rest.get),
          v.store(
            FIXED,
            measuresAt(layout),
            raised(v.load(FIXED, measuresAt(layout)), size.get, eliminated.get, rest.get),
          ),
          entry.set(loadInt(row.get, ROW.upper)),
          upTo(
            ROW.upperEnd,
            entry,
            ENTRY.end,
            s.store(entry.get, ENTRY.value, s.mul(value(entry.get), rest.get)),
          ),
        ],
      ),
    ];
  });

  const solvers = Array.from({ length: PAIRS_AT_ONCE }, (_, last) =>
    module.define({ parameters: [I32] }, (fn, x) => {
      const [entry, row, own, other, end] = pointers(fn, 5);
      const factor = fn.local(V128);
      const sums = Array.from({ length: last + 1 }, () => fn.local(V128));
      const eachPair = (code: (sum: Local, offset: number) => Code): Code =>
        sums.map((sum, pair) => code(sum, pair * layout.block));
      const subtractUpTo = (field: number): Code => [
        own.set(plus(x.get, loadInt(row.get, ROW.place))),
        eachPair((sum, offset) => sum.set(v.load(own.get, offset))),
        end.set(loadInt(row.get, field)),
        walk(entry, ENTRY.end, end.get, [
          other.set(plus(x.get, loadInt(entry.get, ENTRY.column))),
          factor.set(v.broadcast(entry.get, ENTRY.value)),
          eachPair((sum, offset) =>
            sum.set(v.sub(sum.get, v.mul(factor.get, v.load(other.get, offset)))),
          ),
        ]),
      ];
      return [
        entry.set(start("entries")),
        row.set(start("rows")),
        until(
          start("products"),
          [
            [row, ROW.end],
            [entry, ENTRY.end],
          ],
          [
            subtractUpTo(ROW.pivot),
            factor.set(v.broadcast(entry.get, ENTRY.value)),
            eachPair((sum, offset) => v.store(own.get, offset, v.mul(sum.get, factor.get))),
          ],
        ),
        row.set(start("products", -ROW.end)),
        until(
          start("rows", -ROW.end),
          [[row, -ROW.end]],
          when(loadInt(row.get, ROW.upper), [
            subtractUpTo(ROW.upperEnd),
            eachPair((sum, offset) => v.store(own.get, offset, sum.get)),
          ]),
        ),
      ];
    }),
  );
  module.define({ parameters: [I32, I32], exportAs: "solve" }, (_, x, pairs) =>
    Array.from({ length: MOST_PAIRS }, (_, last) => {
      const calls = Array.from(
        { length: Math.floor(last / PAIRS_AT_ONCE) + 1 },
        (_, group) => group * PAIRS_AT_ONCE,
      ).map((first) =>
        solvers[Math.min(last - first, PAIRS_AT_ONCE - 1)](plus(x.get, int(first * layout.block))),
      );
      return when(same(pairs.get, int(last + 1)), calls);
    }),
  );
}

export const tabledLu: SparseLu = { bytes: (plan) => regionsOf(plan).end, emit };
