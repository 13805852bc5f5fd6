// The sparse factorisation and solve of model/elimination.ts, as straight-line code. Each factor is stored twice,
// because the solves read it many times, and loading a whole vector takes one instruction less than spreading a number.
import type { Elimination } from "../../../model/system/elimination.js";
import { scalar as s, vector as v, type Arithmetic } from "../wasm/arithmetic.js";
import {
  F64,
  FIXED,
  I32,
  V128,
  int,
  until,
  type Code,
  type ModuleBuilder,
} from "../wasm/assembler.js";
import { NUMBER, VECTOR, type Layout } from "../layout.js";
import { measuresAt, raised, type SparseLu } from "./lu.js";
import { cutsOf, defineInParts } from "../wasm/parts.js";

/** A long sum is taken this many terms at a time, since all that a statement loads must fit in registers. */
const BUNDLE = 4;
/** The values that stay in the other registers. */
const KEPT = 10;

const between = (first: number, end: number): number[] =>
  Array.from({ length: end - first }, (_, n) => first + n);

/** Of the values that a list of statements reads, keeps those that are wanted soonest. The others are loaded again, which spares their spill. */
class Registers {
  private readonly kept = new Map<number, Code>();
  /** For each value, the statements that have yet to read it, last first. */
  private readonly readers = new Map<number, number[]>();

  constructor(
    private readonly reads: readonly (readonly number[])[],
    private readonly load: (key: number) => Code,
  ) {
    for (let i = reads.length - 1; i >= 0; i--)
      for (const key of reads[i])
        (this.readers.get(key) ?? this.readers.set(key, []).get(key))?.push(i);
  }

  get(key: number): Code {
    return this.kept.get(key) ?? (this.kept.set(key, this.load(key)).get(key) as Code);
  }

  /** Ends a statement, which has stored a value. */
  finish(statement: number, key: number, value: Code): void {
    this.kept.set(key, value);
    for (const read of this.reads[statement]) this.readers.get(read)?.pop();
    const wanted = (one: number): number => this.readers.get(one)?.at(-1) ?? this.reads.length;
    for (const dropped of [...this.kept.keys()].sort((a, b) => wanted(a) - wanted(b)).slice(KEPT))
      this.kept.delete(dropped);
  }
}

/** The last term comes last, since it is the one that has been waited for. */
function minusAll(math: Arithmetic, start: Code, terms: readonly Code[]): Code {
  const early = terms.slice(0, -1);
  const rest =
    early.length > 0
      ? math.sub(
          start,
          early.reduce((sum, term) => math.add(sum, term)),
        )
      : start;
  return terms.length > 0 ? math.sub(rest, terms[early.length]) : rest;
}

function emitFactor(
  module: ModuleBuilder,
  layout: Layout,
  { order, rowStart, pivot, column, source, productStart, left, right }: Elimination,
): void {
  const [zero, one] = [0, 1].map((value) => s.constant(module, value));
  const depth = new Int32Array(column.length);
  const entries = [...order].flatMap((state, i) =>
    between(rowStart[i], rowStart[i + 1]).map((entry) => {
      const factors = between(productStart[entry], productStart[entry + 1]).flatMap((n) => [
        left[n],
        right[n],
      ]);
      const reads = entry < pivot[state] ? [...factors, pivot[column[entry]]] : factors;
      depth[entry] = reads.reduce((most, read) => Math.max(most, depth[read] + 1), 0);
      return { entry, side: Math.sign(entry - pivot[state]), terms: factors.length / 2, reads };
    }),
  );
  // Row by row, each entry of L would wait for the one before.
  entries.sort(
    (a, b) =>
      depth[a.entry] - depth[b.entry] || Math.abs(a.side) - Math.abs(b.side) || a.side - b.side,
  );
  defineInParts(
    module,
    { parameters: [F64], exportAs: "factor" },
    cutsOf(entries.map(({ terms }) => 1 + terms)),
    (fn, from, to) => {
      const body: Code[] = [];
      const keep = (value: Code): Code => fn.share(F64, value);
      const settle = (value: Code, kept = keep(value)): Code => (
        body.push(s.store(FIXED, layout.scratch, kept)),
        kept
      );
      const part = entries.slice(from, to);
      const registers = new Registers(
        part.map(({ reads }) => reads),
        (entry) => keep(s.load(FIXED, layout.lu + entry * VECTOR)),
      );
      const minusScale = keep(s.neg(fn.parameters[0].get));
      let measures = v.load(FIXED, measuresAt(layout));
      part.forEach(({ entry, side, terms, reads }, statement) => {
        const operands = reads.map((read) => registers.get(read));
        const products = between(0, terms).map((n) =>
          keep(s.mul(operands[2 * n], operands[2 * n + 1])),
        );
        const scaled =
          source[entry] < 0
            ? zero
            : keep(s.mul(minusScale, s.load(FIXED, layout.jacobian + source[entry] * NUMBER)));
        let [rest, eliminated] = [side === 0 ? s.add(one, scaled) : scaled, zero];
        for (let n = 0; n < terms; n += BUNDLE) {
          if (n > 0) rest = settle(rest);
          if (n > 0 && side === 0) eliminated = settle(eliminated);
          rest = minusAll(s, rest, products.slice(n, n + BUNDLE));
          eliminated = products
            .slice(n, n + BUNDLE)
            .reduce((sum, term) => s.add(sum, s.abs(term)), eliminated);
        }
        const value = keep(
          side === 0 ? s.div(one, rest) : side < 0 ? s.mul(rest, operands[2 * terms]) : rest,
        );
        body.push(v.store(FIXED, layout.lu + entry * VECTOR, v.splat(value)));
        registers.finish(statement, entry, value);
        if (side !== 0) return;
        measures = fn.share(
          V128,
          raised(measures, keep(s.add(one, s.abs(scaled))), keep(eliminated), value),
        );
        body.push(v.store(FIXED, measuresAt(layout), measures));
      });
      return body;
    },
  );
}

/** Some entries of a row, to be taken from its unknown. The last of a row of U also divides by the pivot. */
interface Bundle {
  readonly state: number;
  readonly entries: readonly number[];
  readonly divides: boolean;
}

/** The bundles of one substitution. Those of a long row each come as soon as their unknowns are found, while these are still in registers. */
function bundlesOf(rows: readonly Bundle[], column: Uint32Array): Bundle[] {
  const after = new Map(rows.map(({ state }): [number, Bundle[]] => [state, []]));
  const lasts = rows.map(({ state, entries, divides }) => {
    let rest = entries;
    for (; rest.length > BUNDLE + 1; rest = rest.slice(BUNDLE))
      after
        .get(column[rest[BUNDLE - 1]])
        ?.push({ state, entries: rest.slice(0, BUNDLE), divides: false });
    return { state, entries: rest, divides };
  });
  return lasts
    .flatMap((last) => [last, ...(after.get(last.state) as Bundle[])])
    .filter(({ entries, divides }) => divides || entries.length > 0);
}

function emitSolve(
  module: ModuleBuilder,
  layout: Layout,
  { order, rowStart, pivot, column }: Elimination,
): void {
  const forward = Array.from(order, (state, i) => ({
    state,
    entries: between(rowStart[i], pivot[state]),
    divides: false,
  }));
  const backward = Array.from(order, (state, i) => ({
    state,
    entries: between(pivot[state] + 1, rowStart[i + 1]).reverse(),
    divides: true,
  })).reverse();
  const bundles = [forward, backward].flatMap((rows) => bundlesOf(rows, column));
  const factorOf = (entry: number): Code => v.load(FIXED, layout.lu + entry * VECTOR);
  module.define({ parameters: [I32, I32], exportAs: "solve" }, (fn, x, pairs) => {
    const reads = bundles.map(({ state, entries }) => [
      state,
      ...entries.map((entry) => column[entry]),
    ]);
    const registers = new Registers(reads, (state) =>
      fn.share(V128, v.load(x.get, state * VECTOR)),
    );
    const body = bundles.map(({ state, entries, divides }, statement) => {
      const rest = minusAll(
        v,
        registers.get(state),
        entries.map((entry) => v.mul(registers.get(column[entry]), factorOf(entry))),
      );
      const value = fn.share(V128, divides ? v.mul(rest, factorOf(pivot[state])) : rest);
      registers.finish(statement, state, value);
      return v.store(x.get, state * VECTOR, value);
    });
    return until(
      int(0),
      [
        [pairs, -1],
        [x, layout.block],
      ],
      body,
    );
  });
}

export const unrolledLu: SparseLu = {
  bytes: ({ column }) => column.length * VECTOR,
  emit(module, layout, plan) {
    emitFactor(module, layout, plan);
    emitSolve(module, layout, plan);
  },
};
