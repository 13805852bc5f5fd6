// The sparse factorisation and solve as short loops over the tables of table-format.ts. Here L has
// the pivots and U a unit diagonal, so a row's products need nothing in between and make one loop.
import type { Elimination } from "../../../model/system/elimination.js";
import { CPU_LU } from "../../../tuning/cpu.js";
import type { Layout } from "../kernels/layout.js";
import { range } from "../kernels/range.js";
import { LANES, MOST_STAGES, pairsFor } from "../kernels/sizes.js";
import { scalar as s, vector as v } from "../wasm/arithmetic.js";
import { F64, I32, V128 } from "../wasm/codes.js";
import type { Code } from "../wasm/encoding.js";
import { doLoop, i32, ifThen, whileLoop, type Callable, type Local } from "../wasm/instructions.js";
import type { ModuleBuilder } from "../wasm/module-builder.js";
import {
  FACTOR,
  SOLVE,
  includePivot,
  loadPivotNorms,
  storePivotNorms,
  type SparseLu,
} from "./lu.js";
import { ENTRY, PRODUCT, ROW, fillTables, tableOffsets } from "./table-format.js";

export const tabledLu: SparseLu = {
  // A large model's packed sides would outgrow the cache.
  packsSides: false,
  bytes: (plan) => tableOffsets(plan).end,
  emit(module, layout, plan) {
    const tables = tableAddresses(layout, plan);
    module.fill(layout.lu, fillTables(layout, plan));
    emitFactor(module, layout, tables);
    emitSolve(module, layout, tables);
  },
};

type Tables = Record<"entries" | "entriesEnd" | "rows" | "rowsEnd" | "products", number>;

function tableAddresses(layout: Layout, plan: Elimination): Tables {
  const offset = tableOffsets(plan);
  const entries = layout.lu + offset.entries;
  const rows = layout.lu + offset.rows;
  return {
    entries,
    entriesEnd: entries + plan.column.length * ENTRY.end,
    rows,
    rowsEnd: rows + plan.order.length * ROW.end,
    products: layout.lu + offset.products,
  };
}

function loadValue(entry: Code): Code {
  return s.load(entry, ENTRY.value);
}

function storeValue(entry: Local, value: Code): Code {
  return s.store(entry.get, ENTRY.value, value);
}

function emitFactor(module: ModuleBuilder, layout: Layout, tables: Tables): void {
  module.define(FACTOR, (fn, scale) => {
    const entry = fn.local(I32);
    const row = fn.local(I32);
    const product = fn.local(I32);
    const target = fn.local(I32);
    const end = fn.local(I32);
    const pivot = fn.local(F64);
    const size = fn.local(F64);
    const eliminated = fn.local(F64);
    const term = fn.local(F64);
    const one = fn.local(F64);

    // Runs `body` for each record from `local` on, up to the address in a field of the row.
    const upTo = (field: number, local: Local, stride: number, body: Code): Code => [
      end.set(i32.load(row.get, field)),
      whileLoop({ local, stride, end: end.get }, body),
    ];
    const leftTimesRight = s.mul(
      loadValue(i32.load(product.get, PRODUCT.left)),
      loadValue(i32.load(product.get, PRODUCT.right)),
    );

    const setUp = [scale.set(s.neg(scale.get)), one.set(s.constant(module, 1))];
    const jacobianEntry = s.load(i32.load(entry.get, ENTRY.source), 0);
    const copyScaledJacobian = [
      entry.set(i32.constant(tables.entries)),
      doLoop(
        { local: entry, stride: ENTRY.end, end: i32.constant(tables.entriesEnd) },
        storeValue(entry, s.mul(scale.get, jacobianEntry)),
      ),
    ];
    const eliminateOffDiagonal = upTo(ROW.offDiagonalEnd, product, PRODUCT.end, [
      target.set(i32.load(product.get, PRODUCT.target)),
      storeValue(target, s.sub(loadValue(target.get), leftTimesRight)),
    ]);
    const eliminateDiagonal = [
      target.set(i32.load(row.get, ROW.pivot)),
      pivot.set(loadValue(target.get)),
      size.set(s.add(one.get, s.abs(pivot.get))),
      pivot.set(s.add(one.get, pivot.get)),
      eliminated.set(s.constant(module, 0)),
      upTo(ROW.diagonalEnd, product, PRODUCT.end, [
        term.set(leftTimesRight),
        pivot.set(s.sub(pivot.get, term.get)),
        eliminated.set(s.add(eliminated.get, s.abs(term.get))),
      ]),
    ];
    const invertPivot = [pivot.set(s.div(one.get, pivot.get)), storeValue(target, pivot.get)];
    const reciprocal = pivot.get;
    const pivotNorms = includePivot(loadPivotNorms(layout), {
      size: size.get,
      eliminated: eliminated.get,
      reciprocal,
    });
    const divided = s.mul(loadValue(entry.get), reciprocal);
    const divideRowOfU = [
      entry.set(i32.load(row.get, ROW.upper)),
      upTo(ROW.upperEnd, entry, ENTRY.end, storeValue(entry, divided)),
    ];

    return [
      setUp,
      copyScaledJacobian,
      row.set(i32.constant(tables.rows)),
      product.set(i32.constant(tables.products)),
      doLoop({ local: row, stride: ROW.end, end: i32.constant(tables.rowsEnd) }, [
        eliminateOffDiagonal,
        eliminateDiagonal,
        invertPivot,
        storePivotNorms(layout, pivotNorms),
        divideRowOfU,
      ]),
    ];
  });
}

/** Solves in passes over the tables, each for as many pairs of stages as fit in registers. */
function emitSolve(module: ModuleBuilder, layout: Layout, tables: Tables): void {
  const { pairsAtOnce } = CPU_LU;
  const { toNextPair } = layout.lists;
  const passes = range(1, pairsAtOnce + 1).map((count) =>
    defineSolvePass(module, layout, tables, count),
  );
  // Solves so many pairs, from the given one of each list on.
  const solve = (pairs: number, start: number): Code[] => {
    const calls: Code[] = [];
    for (let first = 0; first < pairs; first += pairsAtOnce) {
      const b = layout.sides + (start + first) * toNextPair;
      const pass = passes[Math.min(pairs - first, pairsAtOnce) - 1];
      calls.push(pass(i32.constant(b), i32.constant(b + pairs * toNextPair)));
    }
    return calls;
  };
  module.define(SOLVE, (_, n) =>
    range(1, pairsFor(MOST_STAGES) + 1).map((pairs) =>
      ifThen(i32.equal(n.get, i32.constant(LANES * pairs)), [solve(pairs, 0), solve(pairs, pairs)]),
    ),
  );
}

/** Defines the solve of so many pairs, which the first state has at the addresses b and x. */
function defineSolvePass(
  module: ModuleBuilder,
  layout: Layout,
  tables: Tables,
  pairs: number,
): Callable {
  return module.define({ name: `solve.pairs${pairs}`, parameters: [I32, I32] }, (fn, b, x) => {
    const entry = fn.local(I32);
    const row = fn.local(I32);
    const rowUnknown = fn.local(I32);
    const columnUnknown = fn.local(I32);
    const end = fn.local(I32);
    const value = fn.local(V128);
    const sums = range(0, pairs).map(() => fn.local(V128));

    const eachPair = (statement: (sum: Local, offset: number) => Code): Code =>
      sums.map((sum, pair) => statement(sum, pair * layout.lists.toNextPair));
    const loadEntry = value.set(v.loadSplat(entry.get, ENTRY.value));
    // sum = startᵢ − Σ luᵢⱼ xⱼ, over the entries up to the address in a field of the row.
    const subtractUpTo = (start: Local, field: number): Code => [
      rowUnknown.set(i32.load(row.get, ROW.unknown)),
      eachPair((sum, offset) => sum.set(v.load(i32.add(start.get, rowUnknown.get), offset))),
      rowUnknown.set(i32.add(x.get, rowUnknown.get)),
      end.set(i32.load(row.get, field)),
      whileLoop({ local: entry, stride: ENTRY.end, end: end.get }, [
        columnUnknown.set(i32.add(x.get, i32.load(entry.get, ENTRY.unknown))),
        loadEntry,
        eachPair((sum, offset) => {
          const term = v.mul(value.get, v.load(columnUnknown.get, offset));
          return sum.set(v.sub(sum.get, term));
        }),
      ]),
    ];

    const pastPivot = [{ local: entry, stride: ENTRY.end }];
    const rowsEnd = i32.constant(tables.rowsEnd);
    const forward = [
      row.set(i32.constant(tables.rows)),
      doLoop({ local: row, stride: ROW.end, end: rowsEnd, alongside: pastPivot }, [
        subtractUpTo(b, ROW.pivot),
        loadEntry,
        eachPair((sum, offset) => v.store(rowUnknown.get, offset, v.mul(sum.get, value.get))),
      ]),
    ];
    const hasUpper = i32.load(row.get, ROW.upper);
    const backward = [
      row.set(i32.constant(tables.rowsEnd - ROW.end)),
      doLoop(
        { local: row, stride: -ROW.end, end: i32.constant(tables.rows - ROW.end) },
        ifThen(hasUpper, [
          subtractUpTo(x, ROW.upperEnd),
          eachPair((sum, offset) => v.store(rowUnknown.get, offset, sum.get)),
        ]),
      ),
    ];
    return [entry.set(i32.constant(tables.entries)), forward, backward];
  });
}
