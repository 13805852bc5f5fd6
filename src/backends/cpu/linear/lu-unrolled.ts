// The sparse factorisation and solve that an `Elimination` describes, as straight-line code. Each
// entry of L and U is stored twice, because the solves read it many times, and loading a whole
// vector takes one instruction less than spreading a number.
import type { Elimination } from "../../../model/system/elimination.js";
import { CPU_LU } from "../../../tuning/cpu.js";
import type { Layout } from "../kernels/layout.js";
import { range } from "../kernels/range.js";
import { NUMBER, VECTOR } from "../kernels/sizes.js";
import { scalar as s, vector as v, type Arithmetic } from "../wasm/arithmetic.js";
import { F64, I32, V128 } from "../wasm/codes.js";
import type { Code } from "../wasm/encoding.js";
import type { FunctionBuilder } from "../wasm/function-builder.js";
import { ABSOLUTE, doLoop, i32 } from "../wasm/instructions.js";
import type { ModuleBuilder } from "../wasm/module-builder.js";
import { cutIntoParts, defineInParts } from "../wasm/parts.js";
import { Registers } from "../wasm/registers.js";
import {
  FACTOR,
  SOLVE,
  includePivot,
  loadPivotNorms,
  storePivotNorms,
  type SparseLu,
} from "./lu.js";

export const unrolledLu: SparseLu = {
  packsSides: true,
  bytes: ({ column }) => column.length * VECTOR,
  emit(module, layout, plan) {
    emitFactor(module, layout, plan);
    emitSolve(module, layout, plan);
  },
};

function entryAddress(layout: Layout, entry: number): number {
  return layout.lu + entry * VECTOR;
}

/** start − Σ terms. The last term is taken on its own, since it is the last to be ready. */
function subtractAll(math: Arithmetic, start: Code, terms: readonly Code[]): Code {
  if (terms.length === 0) return start;
  const last = terms[terms.length - 1];
  if (terms.length === 1) return math.sub(start, last);
  const earlier = terms.slice(0, -1).reduce((sum, term) => math.add(sum, term));
  return math.sub(math.sub(start, earlier), last);
}

/** Where an entry lies. Entries that could be computed at the same time come in this order. */
const Side = { Diagonal: 0, Lower: 1, Upper: 2 } as const;
type Side = (typeof Side)[keyof typeof Side];

function sideOf(entry: number, pivot: number): Side {
  if (entry === pivot) return Side.Diagonal;
  return entry < pivot ? Side.Lower : Side.Upper;
}

/** The statement of the factorisation that computes one entry of L or U. */
interface FactorStatement {
  readonly entry: number;
  readonly side: Side;
  /** Its index in the Jacobian, or −1 where that has none. */
  readonly source: number;
  readonly productCount: number;
  /** The two entries of each product, and then, in L, the pivot of its column. */
  readonly reads: readonly number[];
}

/**
 * The statements, sorted by the longest chain of others that each must wait for. Row by row, each
 * entry of L would wait for the one just before it.
 */
function factorStatements(plan: Elimination): FactorStatement[] {
  const { order, rowStart, pivot, column, source, productStart, left, right } = plan;
  const depth = new Int32Array(column.length);
  const statements: FactorStatement[] = [];
  order.forEach((state, i) => {
    for (const entry of range(rowStart[i], rowStart[i + 1])) {
      const side = sideOf(entry, pivot[state]);
      const products = range(productStart[entry], productStart[entry + 1]);
      const reads = products.flatMap((n) => [left[n], right[n]]);
      if (side === Side.Lower) reads.push(pivot[column[entry]]);
      depth[entry] = reads.reduce((most, read) => Math.max(most, depth[read] + 1), 0);
      statements.push({ entry, side, source: source[entry], productCount: products.length, reads });
    }
  });
  return statements.sort((a, b) => depth[a.entry] - depth[b.entry] || a.side - b.side);
}

function emitFactor(module: ModuleBuilder, layout: Layout, plan: Elimination): void {
  const statements = factorStatements(plan);
  const parts = cutIntoParts(statements.map(({ productCount }) => 1 + productCount));
  defineInParts(module, FACTOR, parts, (fn, { first, end }) =>
    factorPart(module, layout, fn, statements.slice(first, end)),
  );
}

function factorPart(
  module: ModuleBuilder,
  layout: Layout,
  fn: FunctionBuilder,
  statements: readonly FactorStatement[],
): Code {
  const body: Code[] = [];
  const zero = s.constant(module, 0);
  const one = s.constant(module, 1);
  const share = (value: Code): Code => fn.share(F64, value);
  const registers = new Registers(
    statements.map(({ reads }) => reads),
    (entry) => share(s.load(ABSOLUTE, entryAddress(layout, entry))),
  );
  const [scale] = fn.parameters;
  const minusScale = share(s.neg(scale.get));
  let pivotNorms = loadPivotNorms(layout);

  /** The entry of −scale·J. */
  const scaledJacobian = (source: number): Code => {
    if (source < 0) return zero;
    return share(s.mul(minusScale, s.load(ABSOLUTE, layout.jacobian + source * NUMBER)));
  };

  /** A store makes the engine finish a partial sum here, which frees its terms' registers. */
  const computeNow = (value: Code): Code => {
    const shared = share(value);
    body.push(s.store(ABSOLUTE, layout.scratch, shared));
    return shared;
  };

  /** start − Σ products, a few at a time. For a pivot, also the sum of their magnitudes. */
  const eliminate = (
    start: Code,
    products: readonly Code[],
    isPivot: boolean,
  ): { rest: Code; eliminated: Code } => {
    let rest = start;
    let eliminated = zero;
    for (let n = 0; n < products.length; n += CPU_LU.termsAtOnce) {
      const terms = products.slice(n, n + CPU_LU.termsAtOnce);
      if (n > 0) rest = computeNow(rest);
      rest = subtractAll(s, rest, terms);
      if (!isPivot) continue;
      if (n > 0) eliminated = computeNow(eliminated);
      eliminated = terms.reduce((sum, term) => s.add(sum, s.abs(term)), eliminated);
    }
    return { rest, eliminated };
  };

  statements.forEach(({ entry, side, source, productCount, reads }, statement) => {
    const isPivot = side === Side.Diagonal;
    const operands = reads.map((read) => registers.get(read));
    const products = range(0, productCount).map((n) =>
      share(s.mul(operands[2 * n], operands[2 * n + 1])),
    );
    const scaled = scaledJacobian(source);
    const start = isPivot ? s.add(one, scaled) : scaled;
    const { rest, eliminated } = eliminate(start, products, isPivot);

    let value: Code;
    if (isPivot) value = share(s.div(one, rest));
    else if (side === Side.Lower) value = share(s.mul(rest, operands[2 * productCount]));
    else value = share(rest);
    body.push(v.store(ABSOLUTE, entryAddress(layout, entry), v.splat(value)));
    registers.finish(statement, entry, value);

    if (!isPivot) return;
    const size = share(s.add(one, s.abs(scaled)));
    const pivot = { size, eliminated: share(eliminated), reciprocal: value };
    pivotNorms = fn.share(V128, includePivot(pivotNorms, pivot));
    body.push(storePivotNorms(layout, pivotNorms));
  });
  return body;
}

/** A statement of the solve: it takes from one state's unknown some entries times theirs. */
interface SolveStatement {
  readonly state: number;
  readonly entries: readonly number[];
  /** Whether it then divides by the pivot, as the last statement for a row of U does. */
  readonly divides: boolean;
}

/**
 * Cuts the long rows of one substitution into several statements. Each comes as soon as the
 * unknowns that it reads are found, while these are still in registers.
 */
function cutLongRows(rows: readonly SolveStatement[], column: Uint32Array): SolveStatement[] {
  const { termsAtOnce } = CPU_LU;
  const statements: SolveStatement[] = [];
  const waitingFor = new Map<number, SolveStatement[]>(rows.map(({ state }) => [state, []]));
  const rowEnds = rows.map(({ state, entries, divides }) => {
    let rest = entries;
    while (rest.length > termsAtOnce + 1) {
      const piece = rest.slice(0, termsAtOnce);
      const lastUnknown = column[piece[termsAtOnce - 1]];
      waitingFor.get(lastUnknown)?.push({ state, entries: piece, divides: false });
      rest = rest.slice(termsAtOnce);
    }
    return { state, entries: rest, divides };
  });
  for (const rowEnd of rowEnds) {
    if (rowEnd.divides || rowEnd.entries.length > 0) statements.push(rowEnd);
    statements.push(...(waitingFor.get(rowEnd.state) ?? []));
  }
  return statements;
}

/** Forward substitution with L, and then backward with U. */
function solveStatements({ order, rowStart, pivot, column }: Elimination): SolveStatement[] {
  const rowsOfL = Array.from(order, (state, i) => ({
    state,
    entries: range(rowStart[i], pivot[state]),
    divides: false,
  }));
  const rowsOfU = Array.from(order, (state, i) => ({
    state,
    entries: range(pivot[state] + 1, rowStart[i + 1]).reverse(),
    divides: true,
  }));
  return [...cutLongRows(rowsOfL, column), ...cutLongRows(rowsOfU.reverse(), column)];
}

function emitSolve(module: ModuleBuilder, layout: Layout, plan: Elimination): void {
  const { pivot, column } = plan;
  const { toNextState, toNextPair } = layout.lists;
  const statements = solveStatements(plan);
  const reads = statements.map(({ state, entries }) => [
    state,
    ...entries.map((entry) => column[entry]),
  ]);
  const loadEntry = (entry: number): Code => v.load(ABSOLUTE, entryAddress(layout, entry));

  module.define(SOLVE, (fn, n) => {
    // How far into each list a solve reads, and writes. The lists are packed.
    const b = fn.local(I32);
    const x = fn.local(I32);
    const addressOf = (state: number): number => layout.sides + state * toNextState;
    const isInX = new Set<number>();
    const unknowns = new Registers(reads, (state) => {
      const base = isInX.has(state) ? x : b;
      return fn.share(V128, v.load(base.get, addressOf(state)));
    });
    const body = statements.map(({ state, entries, divides }, statement) => {
      const start = unknowns.get(state);
      const terms = entries.map((entry) => v.mul(unknowns.get(column[entry]), loadEntry(entry)));
      const rest = subtractAll(v, start, terms);
      const value = fn.share(V128, divides ? v.mul(rest, loadEntry(pivot[state])) : rest);
      unknowns.finish(statement, state, value);
      isInX.add(state);
      return v.store(x.get, addressOf(state), value);
    });
    const alongside = [b, x].map((local) => ({ local, stride: toNextPair }));
    return [
      x.set(i32.multiply(n.get, i32.constant(NUMBER))),
      doLoop({ local: n, stride: -1, end: i32.constant(0), alongside }, body),
    ];
  });
}
