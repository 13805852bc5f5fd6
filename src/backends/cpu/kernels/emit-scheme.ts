// The method's own arithmetic, unrolled for one scheme. Each kernel is one loop over the cells of layout.ts.
import type { Scheme } from "../../../method/scheme.js";
import { FIRST_GUESS } from "../../../tuning/sweeps.js";
import { scalar, vector as v } from "../wasm/arithmetic.js";
import {
  F64,
  FIXED,
  I32,
  V128,
  int,
  until,
  type Callable,
  type Code,
  type FunctionBuilder,
  type Local,
  type ModuleBuilder,
} from "../wasm/assembler.js";
import { CELL, NORMS, NUMBER, VECTOR, type Layout } from "../layout.js";

/**
 * The kernels of one scheme. `bank` and `spare` are the addresses of the first cell's accepted and other bank.
 *
 *     predict(bank, points, ratio)       the past, its part of the residual, and the first guess, from the history
 *     residual(h)                        from F: X = (A − γ)G and G = γG, where G = D W − hF
 *     update(bank, rtol)                 subtracts the correction in G from W, sets Y, and gives the correction's norm
 *     differences(bank, spare, h, rtol)  the new state and history to the spare bank, the differences past the k-th to X, zeros to G
 *     error(bank, rtol)                  the norm of the local error, from θd in X and θ²d in G
 */
export type SchemeKernels = Record<
  "predict" | "residual" | "update" | "differences" | "error",
  Callable
>;

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** The statements of one loop over the cells, and the vocabulary to write them in. */
class CellLoop {
  readonly before: Code[] = [];
  readonly body: Code[] = [];
  private readonly cell: Local;
  private readonly inBlock: Local;

  constructor(
    private readonly module: ModuleBuilder,
    private readonly layout: Layout,
    private readonly fn: FunctionBuilder,
    private readonly banks: readonly Local[],
  ) {
    this.cell = fn.local(I32);
    this.inBlock = fn.local(I32);
  }

  number(value: number): Code {
    return v.constant(this.module, value);
  }

  keep(value: Code): Code {
    return this.fn.share(V128, value);
  }

  /** A scalar parameter in both lanes. */
  spread(parameter: Local): Code {
    return this.fn.keep(this.before, V128, v.splat(parameter.get));
  }

  get(offset: number, item = 0): Code {
    return v.load(this.cell.get, offset + item * VECTOR);
  }

  put(offset: number, values: readonly Code[]): void {
    values.forEach((value, item) =>
      this.body.push(v.store(this.cell.get, offset + item * VECTOR, value)),
    );
  }

  /** Σ coefficient · value, added to `start`. */
  combine(coefficients: readonly number[], values: readonly Code[], start?: Code): Code {
    const terms = coefficients.flatMap((coefficient, j) =>
      coefficient === 0 ? [] : [v.mul(this.number(coefficient), values[j])],
    );
    if (start !== undefined) terms.unshift(start);
    return terms.length === 0 ? this.number(0) : terms.reduce((sum, term) => v.add(sum, term));
  }

  /** This cell's two states at each of `count` stages, from blocks. */
  getStages(region: number, count: number): Code[] {
    const pairs = range(Math.ceil(count / 2)).map((pair) =>
      [0, VECTOR].map((state) =>
        this.keep(v.load(this.inBlock.get, region + pair * this.layout.block + state)),
      ),
    );
    return range(count).map((stage) =>
      v.gather(pairs[stage >> 1][0], pairs[stage >> 1][1], stage & 1),
    );
  }

  /** The reverse. An odd stage out fills both lanes, so that the spare lane computes nothing new. */
  putStages(region: number, values: readonly Code[]): void {
    for (let stage = 0; stage < values.length; stage += 2) {
      const pair = values.slice(stage, stage + 2).map((value) => this.keep(value));
      const start = region + (stage / 2) * this.layout.block;
      for (const state of [0, 1])
        this.body.push(
          v.store(
            this.inBlock.get,
            start + state * VECTOR,
            v.gather(pair[0], pair[1] ?? pair[0], state),
          ),
        );
    }
  }

  /** 1 / tolerance. It takes the smaller end of the step, since a state can collapse within one. */
  weight(start: Code, end: Code, rtol: Code): Code {
    return this.keep(
      v.div(
        this.number(1),
        v.add(this.get(CELL.atol), v.mul(rtol, v.quickMin(v.abs(end), v.abs(start)))),
      ),
    );
  }

  /** The largest weighted magnitude of `values` over all cells, to be read after the loop. NaN if the first ever is. */
  norm(values: readonly Code[], weight: Code): Code {
    const [largest, total] = [this.fn.local(V128), this.fn.local(V128)];
    const here = this.keep(
      v.mul(
        weight,
        values.map(v.abs).reduce((a, b) => v.quickMax(a, b)),
      ),
    );
    this.body.push(largest.set(v.quickMax(largest.get, here)), total.set(v.add(total.get, here)));
    const checked = v.add(largest.get, v.sub(total.get, total.get));
    return scalar.max(v.lane(checked, 0), v.lane(checked, 1));
  }

  run(): Code {
    const strides = [
      ...[this.cell, ...this.banks].map((pointer) => [pointer, CELL.end] as const),
      [this.inBlock, 2 * VECTOR] as const,
    ];
    return [
      this.before,
      this.cell.set(int(this.layout.cells)),
      until(int(this.layout.cells + this.layout.cellCount * CELL.end), strides, this.body),
    ];
  }
}

/** Leaves in `weights` the Newton basis of the history at each of `abscissae`, and gives the code that reads it. */
function newtonWeights(
  loop: CellLoop,
  layout: Layout,
  abscissae: readonly number[],
  degree: number,
  points: Local,
  ratio: Code,
  fn: FunctionBuilder,
): Code[][] {
  return abscissae.map((abscissa, row) => {
    const x = fn.keep(loop.before, V128, v.mul(ratio, loop.number(abscissa)));
    let product = x;
    return range(degree).map((j) => {
      const address = layout.weights + (row * degree + j) * VECTOR;
      if (j > 0)
        product = fn.keep(
          loop.before,
          V128,
          v.mul(product, v.sub(x, v.load(points.get, j * VECTOR))),
        );
      loop.before.push(v.store(FIXED, address, product));
      return v.load(FIXED, address);
    });
  });
}

/** The differences whose terms at the step's end keep falling. Past that point extrapolation only magnifies their errors. */
function fallingTerms(
  loop: CellLoop,
  differences: readonly Code[],
  weightsAtEnd: readonly Code[],
  limit: Code,
): Code[] {
  const sizes = differences.map((difference, j) =>
    loop.keep(v.abs(v.mul(difference, weightsAtEnd[j]))),
  );
  let falling: Code | undefined;
  return differences.map((difference, j) => {
    if (j < 2) return difference;
    // Two terms back as well, since a single one is small wherever its derivative changes sign.
    const falls = v.less(sizes[j], v.mul(v.quickMax(sizes[j - 1], sizes[j - 2]), limit));
    falling = loop.keep(falling === undefined ? falls : v.and(falling, falls));
    return loop.keep(v.and(difference, falling));
  });
}

export function emitScheme(module: ModuleBuilder, layout: Layout, scheme: Scheme): SchemeKernels {
  const { stages, order, points } = scheme;
  const dot = (weights: readonly Code[], values: readonly Code[]): Code =>
    values.map((value, j) => v.mul(weights[j], value)).reduceRight((a, b) => v.add(a, b));
  const setStages = (loop: CellLoop, y: Code, W: readonly Code[]): void => {
    loop.put(CELL.W, W);
    loop.putStages(layout.Y, [
      ...W.map((increment) => v.add(y, increment)),
      ...(scheme.starter ? [y] : []),
    ]);
  };
  const increments = (loop: CellLoop): Code[] =>
    range(stages).map((stage) => loop.keep(loop.get(CELL.W, stage)));

  const predict = module.define(
    { parameters: [I32, I32, F64] },
    (fn, bank, historyPoints, ratio) => {
      const loop = new CellLoop(module, layout, fn, [bank]);
      const y = loop.keep(v.load(bank.get, 0));
      if (scheme.starter) {
        setStages(
          loop,
          y,
          range(stages).map(() => loop.number(0)),
        );
        return loop.run();
      }
      const weights = newtonWeights(
        loop,
        layout,
        [...scheme.c, ...scheme.past],
        order,
        historyPoints,
        loop.spread(ratio),
        fn,
      );
      const history = range(order).map((j) => loop.keep(v.load(bank.get, (j + 1) * VECTOR)));
      const past = weights.slice(stages).map((row) => loop.keep(dot(row, history)));
      loop.put(CELL.past, past);
      loop.put(
        CELL.known,
        scheme.Dpast.map((row) => loop.combine(row, past)),
      );
      const room = fn.keep(
        loop.before,
        V128,
        v.div(
          loop.number(FIRST_GUESS.steadyOrder / order),
          v.quickMax(loop.spread(ratio), loop.number(1)),
        ),
      );
      const steady = v.mul(v.mul(room, room), v.mul(room, room));
      const trusted = fallingTerms(
        loop,
        history,
        weights[stages - 1],
        fn.keep(loop.before, V128, v.quickMax(steady, loop.number(FIRST_GUESS.termGrowth))),
      );
      setStages(
        loop,
        y,
        weights.slice(0, stages).map((row) => loop.keep(dot(row, trusted))),
      );
      return loop.run();
    },
  );

  const residual = module.define({ parameters: [F64] }, (fn, stepSize) => {
    const loop = new CellLoop(module, layout, fn, []);
    const h = loop.spread(stepSize);
    const W = increments(loop);
    const G = loop.getStages(layout.F, stages).map((f, i) => {
      const known = scheme.starter ? undefined : loop.get(CELL.known, i);
      return loop.keep(v.sub(loop.combine(scheme.D[i], W, known), v.mul(h, f)));
    });
    loop.putStages(
      layout.G,
      G.map((g) => v.mul(loop.number(scheme.gamma), g)),
    );
    loop.putStages(
      layout.X,
      scheme.blend.map((row) => loop.combine(row, G)),
    );
    return loop.run();
  });

  const update = module.define({ parameters: [I32, F64], result: F64 }, (fn, bank, rtol) => {
    const loop = new CellLoop(module, layout, fn, [bank]);
    const y = loop.keep(v.load(bank.get, 0));
    const corrections = loop.getStages(layout.G, stages).map((correction) => loop.keep(correction));
    const W = corrections.map((correction, stage) =>
      loop.keep(v.sub(loop.get(CELL.W, stage), correction)),
    );
    setStages(loop, y, W);
    const norm = loop.norm(corrections, loop.weight(y, v.add(y, W[stages - 1]), loop.spread(rtol)));
    return [loop.run(), norm];
  });

  const differences = module.define(
    { parameters: [I32, I32, F64, F64] },
    (fn, bank, spare, h, rtol) => {
      const loop = new CellLoop(module, layout, fn, [bank, spare]);
      const y = loop.keep(v.load(bank.get, 0));
      const W = increments(loop);
      const d = [
        ...[...W].reverse(),
        loop.number(0),
        ...scheme.past.map((_, i) => loop.get(CELL.past, i)),
      ];
      const slope = scheme.starter
        ? loop.keep(v.mul(loop.spread(h), loop.getStages(layout.F, stages + 1)[stages]))
        : W[0];
      for (let degree = 1; degree < points.length; degree++) {
        for (let i = points.length - 1; i >= degree; i--) {
          const gap = points[i] - points[i - degree];
          d[i] = gap === 0 ? slope : loop.keep(v.mul(v.sub(d[i], d[i - 1]), loop.number(1 / gap)));
        }
      }
      d[0] = loop.keep(v.add(y, W[stages - 1]));
      d.forEach((value, j) => loop.body.push(v.store(spare.get, j * VECTOR, value)));
      loop.putStages(layout.X, d.slice(order + 1));
      loop.putStages(
        layout.G,
        d.slice(order + 1).map(() => loop.number(0)),
      );
      const weight = loop.weight(y, d[0], loop.spread(rtol));
      const rough = [
        d[scheme.highDegree],
        ...(scheme.nextDifferenceWeight > 0
          ? [v.mul(d[scheme.highDegree + 1], loop.number(scheme.nextDifferenceWeight))]
          : []),
      ];
      const lower = scheme.starter
        ? v.div(slope, v.add(loop.number(1), v.mul(weight, v.abs(W[stages - 1]))))
        : d[scheme.highDegree - 2];
      const measured = [
        [NORMS.rough, rough],
        [NORMS.lower, [lower]],
        ...(scheme.starter ? ([[NORMS.speed, [slope]]] as const) : []),
      ] as const;
      const stores = measured.map(([at, values]) =>
        scalar.store(FIXED, layout.norms + at * NUMBER, loop.norm([...values], weight)),
      );
      return [loop.run(), stores];
    },
  );

  const error = module.define({ parameters: [I32, F64], result: F64 }, (fn, bank, rtol) => {
    const loop = new CellLoop(module, layout, fn, [bank]);
    const y = loop.keep(v.load(bank.get, 0));
    const damped = [layout.X, layout.G].flatMap((region) =>
      loop.getStages(region, scheme.errorOnce[0].length).map((value) => loop.keep(value)),
    );
    const errors = range(stages).map((i) =>
      loop.combine([...scheme.errorOnce[i], ...scheme.errorTwice[i]], damped),
    );
    const norm = loop.norm(
      errors,
      loop.weight(y, v.add(y, loop.get(CELL.W, stages - 1)), loop.spread(rtol)),
    );
    return [loop.run(), norm];
  });

  return { predict, residual, update, differences, error };
}
