// The kernels that follow an attempt's sweeps. `differences` comes before the two solves of the
// error estimate, and `error` after them.
import type { Scheme } from "../../../method/scheme.js";
import { LEAST_ATOL } from "../../../tuning/accuracy.js";
import { vector as v } from "../wasm/arithmetic.js";
import { I32 } from "../wasm/codes.js";
import type { Code } from "../wasm/encoding.js";
import type { Callable } from "../wasm/instructions.js";
import { ROW } from "./layout.js";
import { range } from "./range.js";
import { StateLoop, type SchemeContext } from "./state-loop.js";

/**
 * differences(bank, spare) writes the step's Newton form to the spare bank:
 *
 *     d₀ = y + W_end,   dⱼ = the divided difference on the newest j + 1 nodes,
 *     sides = (d_{k+1}, d_{k+2}, …),   k the order.
 *
 * It leaves in `norms` what the report says of them.
 */
export function defineDifferences(context: SchemeContext): Callable {
  const { module, scheme } = context;
  const name = `differences${scheme.index}`;
  return module.define({ name, parameters: [I32, I32] }, (fn, bank, spare) => {
    const loop = new StateLoop(context, fn, [bank, spare]);
    const y = loop.loadTerm(bank, 0);
    const W = loop.loadIncrements(ROW.W);
    const endIncrement = W[scheme.stages - 1];
    const past = scheme.past.map((_, i) => loop.load(ROW.past, i));
    const atNodes = [...[...W].reverse(), loop.constant(0), ...past];
    const slope = scheme.starter ? startSlope(scheme, loop) : undefined;
    const d = dividedDifferences(loop, scheme.points, atNodes, slope);
    d[0] = loop.share(v.add(y, endIncrement));
    loop.storeTerms(spare, d);
    loop.storeAtol(spare, nextAtol(loop, loop.loadAtol(bank), y, d[0]));

    loop.storeSides(d.slice(scheme.order + 1));

    const weight = loop.weight(bank, d[0]);
    const sizeOf = (value: Code): Code => loop.largest(v.mul(weight, v.abs(value)));
    loop.report("highDifference", loop.norm(highDifferences(loop, scheme, d), weight));
    loop.report("undershoot", loop.largest(undershoot(loop, loop.loadAtol(bank), y, W)));
    if (slope === undefined) {
      loop.report("speed", sizeOf(v.mul(endIncrement, loop.constant(1 / scheme.advance))));
      loop.report("lowDifference", sizeOf(d[scheme.highDegree - 2]));
    } else {
      // Once weighted, this is |h f| / (tolerance + |W_end|).
      const stiffness = v.div(slope, v.add(loop.constant(1), v.mul(weight, v.abs(endIncrement))));
      loop.report("speed", loop.norm([slope], weight));
      loop.report("startStiffness", loop.norm([stiffness], weight));
    }
    return loop.finish();
  });
}

/** It rises with the state, and also falls with one that can grow back. */
function nextAtol(loop: StateLoop, atol: Code, start: Code, end: Code): Code {
  const zero = loop.constant(0);
  const [before, after] = [start, end].map((y) => loop.share(v.abs(y)));
  const fell = v.and(v.less(zero, after), v.less(after, before));
  const shrinks = v.and(fell, v.less(zero, loop.load(ROW.regrows)));
  const shrunk = v.quickMax(v.mul(atol, v.div(after, before)), loop.constant(LEAST_ATOL.f64));
  return v.quickMax(v.select(shrinks, shrunk, atol), v.mul(loop.setting("atolShare"), after));
}

/** How far a state that cannot be negative goes past halfway from min(y, 0) to −atol. */
function undershoot(loop: StateLoop, atol: Code, y: Code, W: readonly Code[]): Code {
  const zero = loop.constant(0);
  const halfway = v.mul(loop.constant(1 / 2), v.sub(v.quickMin(y, zero), atol));
  const deepest = W.reduce((a, b) => v.quickMin(a, b));
  return v.sub(v.add(loop.load(ROW.least), halfway), v.add(y, deepest));
}

/** h f(t₀, y₀), which a starter evaluates as one more stage. */
function startSlope(scheme: Scheme, loop: StateLoop): Code {
  return loop.share(v.mul(loop.setting("h"), loop.loadDerivatives()[scheme.stages]));
}

/** The divided difference of each degree. With a `slope`, the last point is doubled, and has it. */
function dividedDifferences(
  loop: StateLoop,
  points: readonly number[],
  values: readonly Code[],
  slope: Code | undefined,
): Code[] {
  const d = [...values];
  for (let degree = 1; degree < points.length; degree++) {
    for (let i = points.length - 1; i >= degree; i--) {
      const gap = points[i] - points[i - degree];
      if (gap === 0 && slope !== undefined) d[i] = slope;
      else d[i] = loop.share(v.mul(v.sub(d[i], d[i - 1]), loop.constant(1 / gap)));
    }
  }
  return d;
}

/** The difference that bounds the error between nodes, and the next one if the scheme counts it. */
function highDifferences(loop: StateLoop, scheme: Scheme, d: readonly Code[]): Code[] {
  const { highDegree, nextDifferenceWeight } = scheme;
  if (nextDifferenceWeight === 0) return [d[highDegree]];
  return [d[highDegree], v.mul(d[highDegree + 1], loop.constant(nextDifferenceWeight))];
}

/**
 * error(bank) reads θd and θ²d, and reports the norm of the stages' local errors:
 *
 *     errorOnce · θd + errorTwice · θ²d.
 */
export function defineError(context: SchemeContext): Callable {
  const { module, scheme } = context;
  const { stages, errorOnce, errorTwice } = scheme;
  const name = `error${scheme.index}`;
  return module.define({ name, parameters: [I32] }, (fn, bank) => {
    const loop = new StateLoop(context, fn, [bank]);
    const y = loop.loadTerm(bank, 0);
    const { once, twice } = loop.loadSolved(errorOnce[0].length);
    const errors = range(0, stages).map((stage) =>
      loop.combine([...errorOnce[stage], ...errorTwice[stage]], [...once, ...twice]),
    );
    const end = v.add(y, loop.load(ROW.W, stages - 1));
    loop.report("error", loop.norm(errors, loop.weight(bank, end)));
    return loop.finish();
  });
}
