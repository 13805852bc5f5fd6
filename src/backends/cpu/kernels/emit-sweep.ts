// The kernels of one sweep. With θ = (I − hγJ)⁻¹ and R the residual, the sweep's correction is
//
//     δ = θ(θ(A − γ)R + γR).
//
// `residual` comes before the two solves, and `update` after them.
import { vector as v } from "../wasm/arithmetic.js";
import { F64, I32 } from "../wasm/codes.js";
import type { Callable } from "../wasm/instructions.js";
import type { Signature } from "../wasm/module-builder.js";
import { StateLoop, type SchemeContext } from "./state-loop.js";
import { ROW } from "./layout.js";

/**
 * residual(h) reads the derivatives in F:
 *
 *     R = known + D W⁺ − hF,   X = (A − γ)R,   G = γR.
 *
 * X takes the place of F, so a starter keeps what it needs of its extra stage.
 */
export function defineResidual(context: SchemeContext): Callable {
  const { module, layout, scheme } = context;
  const signature: Signature = { name: `residual${scheme.index}`, parameters: [F64] };
  return module.define(signature, (fn, spacing) => {
    const loop = new StateLoop(context, fn, []);
    const h = loop.splat(spacing);
    const W = loop.loadIncrements(ROW.raised);
    const F = loop.loadStages(layout.F, scheme.evaluated);
    if (scheme.starter) loop.store(ROW.startSlope, [v.mul(h, F[scheme.stages])]);
    const R = F.slice(0, scheme.stages).map((f, stage) => {
      const known = scheme.starter ? undefined : loop.load(ROW.known, stage);
      return loop.share(v.sub(loop.combine(scheme.D[stage], W, known), v.mul(h, f)));
    });
    const G = R.map((residual) => v.mul(loop.constant(scheme.gamma), residual));
    const X = scheme.blend.map((row) => loop.combine(row, R));
    loop.storeStages(layout.G, G);
    loop.storeStages(layout.X, X);
    return loop.finish();
  });
}

/**
 * update(bank, rtol) reads the correction δ in G, and returns the norm of the change in W⁺:
 *
 *     W ← W⁺ − δ,   Y = max(y + W, least).
 */
export function defineUpdate(context: SchemeContext): Callable {
  const { module, layout, scheme } = context;
  const name = `update${scheme.index}`;
  return module.define({ name, parameters: [I32, F64], result: F64 }, (fn, bank, rtol) => {
    const loop = new StateLoop(context, fn, [bank]);
    const y = loop.loadTerm(bank, 0);
    const before = loop.loadIncrements(ROW.raised);
    const corrections = loop.loadStages(layout.G, scheme.stages);
    const W = corrections.map((correction, stage) => loop.share(v.sub(before[stage], correction)));
    loop.store(ROW.W, W);
    const after = loop.storeRaised(y, W, loop.share(loop.load(ROW.lowest)));
    const changes = after.map((increment, stage) => v.sub(increment, before[stage]));
    const end = v.add(y, W[scheme.stages - 1]);
    const norm = loop.norm(changes, loop.weight(bank, end, rtol));
    return [loop.finish(), norm];
  });
}
