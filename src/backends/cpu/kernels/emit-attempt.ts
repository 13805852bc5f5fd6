// The three phases of an attempt. Each is one function, because a call from JavaScript costs as much as a small kernel.
import type { Scheme } from "../../../method/scheme.js";
import { scalar as s, vector as v } from "../wasm/arithmetic.js";
import {
  F64,
  FIXED,
  I32,
  int,
  until,
  type Callable,
  type Code,
  type FunctionBuilder,
  type ModuleBuilder,
} from "../wasm/assembler.js";
import { emitScheme } from "./emit-scheme.js";
import { NORMS, NUMBER, VECTOR, type Layout } from "../layout.js";

/** `bank` and `spare` are the addresses of the first cell's accepted and other bank, and `points` that of the history's points. */
export interface Phases {
  /** Evaluates what depends on time, makes the first guess, and factorises with the Jacobian at the guessed end. */
  open(bank: number, points: number, ratio: number, h: number, from: number, to: number): void;
  /** δ = θ(θ(A − γ)G + γG), W ← W − δ. Gives the norm of δ. */
  sweep(bank: number, h: number, rtol: number): number;
  /** Writes the outcome to the spare bank, and gives the norm of the local error. */
  close(bank: number, spare: number, h: number, rtol: number): number;
}

export type ModelCalls = Record<
  "clock" | "time" | "rhs" | "linearise" | "factor" | "solve",
  Callable
>;

/** The model's kernels and the linear solver come in as imports, so that JavaScript can stand in for any of them. */
export function importModel(module: ModuleBuilder): ModelCalls {
  const kernel = (name: string): Callable =>
    module.importFunction("model", name, { parameters: [I32, I32, I32, I32] });
  return {
    clock: kernel("clock"),
    time: kernel("time"),
    rhs: kernel("rhs"),
    linearise: kernel("linearise"),
    factor: module.importFunction("model", "factor", { parameters: [F64] }),
    solve: module.importFunction("model", "solve", { parameters: [I32, I32] }),
  };
}

export function emitAttempt(
  module: ModuleBuilder,
  layout: Layout,
  model: ModelCalls,
  scheme: Scheme,
): void {
  const { Y, F, X, G, block, times, timeValues, timeBlock, jacobian, norms } = layout;
  const { c, advance, stages, evaluated, index } = scheme;
  const kernels = emitScheme(module, layout, scheme);
  const number = (value: number): Code => s.constant(module, value);
  const call = (callable: Callable, ...addresses: number[]): Code =>
    callable(...addresses.map(int));
  /** X ← θX, G ← θ(G + X). */
  const blend = (fn: FunctionBuilder, columns: number): Code => {
    const [pairs, at] = [Math.ceil(columns / 2), fn.local(I32)];
    const add = [0, VECTOR].map((state) =>
      v.store(at.get, G + state, v.add(v.load(at.get, G + state), v.load(at.get, X + state))),
    );
    return pairs === 0
      ? []
      : [
          call(model.solve, X, pairs),
          until(int(pairs * block), [[at, 2 * VECTOR]], add),
          call(model.solve, G, pairs),
        ];
  };

  module.define(
    { parameters: [I32, I32, F64, F64, F64, F64], exportAs: `open${index}` },
    (_, bank, points, ratio, h, from, to) => {
      // Counted back from the end, so that the last stage is exactly at the time planned. An odd stage out fills both lanes.
      const timeOf = (stage: number): Code =>
        stage === stages ? from.get : s.sub(to.get, s.mul(number(advance - c[stage]), h.get));
      const setTimes = Array.from({ length: evaluated + (evaluated % 2) }, (_, stage) =>
        s.store(FIXED, times + stage * NUMBER, timeOf(Math.min(stage, evaluated - 1))),
      );
      // A Jacobian from any earlier could be far stiffer than the end, and would then make a wrong end look converged.
      const [pair, lane] = [(stages - 1) >> 1, ((stages - 1) & 1) * NUMBER];
      return [
        setTimes,
        timeBlock === 0
          ? []
          : [model.clock, model.time].map((kernel) =>
              call(kernel, times, timeValues, timeValues, evaluated),
            ),
        kernels.predict(bank.get, points.get, ratio.get),
        call(
          model.linearise,
          Y + pair * block + lane,
          timeValues + pair * timeBlock + lane,
          jacobian,
          1,
        ),
        [NORMS.growth, NORMS.cancellation].map((norm) =>
          s.store(FIXED, norms + norm * NUMBER, number(0)),
        ),
        model.factor(s.mul(h.get, number(scheme.gamma))),
      ];
    },
  );

  module.define(
    { parameters: [I32, F64, F64], result: F64, exportAs: `sweep${index}` },
    (fn, bank, h, rtol) => [
      call(model.rhs, Y, timeValues, F, evaluated),
      kernels.residual(h.get),
      blend(fn, stages),
      kernels.update(bank.get, rtol.get),
    ],
  );

  module.define(
    { parameters: [I32, I32, F64, F64], result: F64, exportAs: `close${index}` },
    (fn, bank, spare, h, rtol) => [
      kernels.differences(bank.get, spare.get, h.get, rtol.get),
      blend(fn, scheme.errorOnce[0].length),
      kernels.error(bank.get, rtol.get),
    ],
  );
}
