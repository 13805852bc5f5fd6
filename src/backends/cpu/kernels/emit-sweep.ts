// The kernels of one sweep. With θ = (I − hγJ)⁻¹ and R the residual, the sweep's correction is
//
//     δ = θ(θ(A − γ)R + γR) = (A − γ)θ²R + γθR.
//
// θ acts on states and A on stages, so they commute. The second form needs nothing between its
// solves. `residual` comes before them, and `update` after.
import { vector as v } from "../wasm/arithmetic.js";
import { I32 } from "../wasm/codes.js";
import type { Callable } from "../wasm/instructions.js";
import type { Signature } from "../wasm/module-builder.js";
import { ROW } from "./layout.js";
import { StateLoop, type SchemeContext } from "./state-loop.js";

/**
 * residual() reads the derivatives in F:
 *
 *     R = known + D W⁺ − hF.
 */
export function defineResidual(context: SchemeContext): Callable {
  const { module, scheme } = context;
  const signature: Signature = { name: `residual${scheme.index}`, parameters: [] };
  return module.define(signature, (fn) => {
    const loop = new StateLoop(context, fn, []);
    const h = loop.setting("h");
    const W = loop.loadIncrements(ROW.raised);
    const F = loop.loadDerivatives();
    const R = F.slice(0, scheme.stages).map((f, stage) => {
      const known = scheme.starter ? undefined : loop.load(ROW.known, stage);
      return loop.share(v.sub(loop.combine(scheme.D[stage], W, known), v.mul(h, f)));
    });
    loop.storeSides(R);
    return loop.finish();
  });
}

/**
 * update(bank) reads θR and θ²R, and reports the norm of the change in W⁺:
 *
 *     W ← W⁺ − δ,   Y = max(y + W, least).
 */
export function defineUpdate(context: SchemeContext): Callable {
  const { module, scheme } = context;
  const name = `update${scheme.index}`;
  return module.define({ name, parameters: [I32] }, (fn, bank) => {
    const loop = new StateLoop(context, fn, [bank]);
    const y = loop.loadTerm(bank, 0);
    const before = loop.loadIncrements(ROW.raised);
    const { once, twice } = loop.loadSolved(scheme.stages);
    const corrections = scheme.blend.map((row, stage) =>
      loop.combine([scheme.gamma, ...row], [once[stage], ...twice]),
    );
    const W = corrections.map((correction, stage) => loop.share(v.sub(before[stage], correction)));
    loop.store(ROW.W, W);
    const after = loop.storeRaised(y, W, loop.share(loop.load(ROW.lowest)));
    const changes = after.map((increment, stage) => v.sub(increment, before[stage]));
    const end = v.add(y, W[scheme.stages - 1]);
    loop.report("correction", loop.norm(changes, loop.weight(bank, end)));
    return loop.finish();
  });
}
