// The kernels that follow an attempt's sweeps. `differences` comes before the two solves of the
// error estimate, and `error` after them.
import type { Scheme } from "../../../method/scheme.js";
import { LEAST_ATOL } from "../../../tuning/accuracy.js";
import { scalar, vector as v } from "../wasm/arithmetic.js";
import { F64, I32 } from "../wasm/codes.js";
import type { Code } from "../wasm/encoding.js";
import { ABSOLUTE, type Callable } from "../wasm/instructions.js";
import { StateLoop, type SchemeContext } from "./state-loop.js";
import { ROW, normAddress, type NORMS } from "./layout.js";
import { range } from "./range.js";

/**
 * differences(bank, spare, rtol) writes the step's Newton form to the spare bank:
 *
 *     d₀ = y + W_end,   dⱼ = the divided difference on the newest j + 1 nodes,
 *     X = (d_{k+1}, d_{k+2}, …),   G = 0,   k the order.
 *
 * It leaves in `norms` what the report says of them.
 */
export function defineDifferences(context: SchemeContext): Callable {
  const { module, layout, scheme } = context;
  const name = `differences${scheme.index}`;
  return module.define({ name, parameters: [I32, I32, F64] }, (fn, bank, spare, rtol) => {
    const loop = new StateLoop(context, fn, [bank, spare]);
    const y = loop.loadTerm(bank, 0);
    const W = loop.loadIncrements(ROW.W);
    const endIncrement = W[scheme.stages - 1];
    const past = scheme.past.map((_, i) => loop.load(ROW.past, i));
    const atNodes = [...[...W].reverse(), loop.constant(0), ...past];
    const slope = scheme.starter ? loop.share(loop.load(ROW.startSlope)) : undefined;
    const d = dividedDifferences(loop, scheme.points, atNodes, slope);
    d[0] = loop.share(v.add(y, endIncrement));
    loop.storeTerms(spare, d);
    loop.storeAtol(spare, nextAtol(loop, loop.loadAtol(bank), y, d[0]));

    const pastOrder = d.slice(scheme.order + 1);
    const zeros = pastOrder.map(() => loop.constant(0));
    loop.storeStages(layout.X, pastOrder);
    loop.storeStages(layout.G, zeros);

    const weight = loop.weight(bank, d[0], rtol);
    const store = (field: keyof typeof NORMS, value: Code): Code =>
      scalar.store(ABSOLUTE, normAddress(layout, field), value);
    const storeSize = (field: keyof typeof NORMS, value: Code): Code =>
      store(field, loop.largest(v.mul(weight, v.abs(value))));
    const meanSlope = v.mul(endIncrement, loop.constant(1 / scheme.advance));
    const afterLoop = [
      store("highDifference", loop.norm(highDifferences(loop, scheme, d), weight)),
      store("undershoot", loop.largest(undershoot(loop, loop.loadAtol(bank), y, W))),
      slope ? store("speed", loop.norm([slope], weight)) : storeSize("speed", meanSlope),
    ];
    if (slope === undefined) {
      afterLoop.push(storeSize("lowDifference", d[scheme.highDegree - 2]));
    } else {
      // Once weighted, this is |h f| / (tolerance + |W_end|).
      const stiffness = v.div(slope, v.add(loop.constant(1), v.mul(weight, v.abs(endIncrement))));
      afterLoop.push(store("startStiffness", loop.norm([stiffness], weight)));
    }
    return [loop.finish(), afterLoop];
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
 * error(bank, rtol) reads θd in X and θ²d in G, and returns the norm of the stages' local errors:
 *
 *     errorOnce · θd + errorTwice · θ²d.
 */
export function defineError(context: SchemeContext): Callable {
  const { module, layout, scheme } = context;
  const { stages, errorOnce, errorTwice } = scheme;
  const name = `error${scheme.index}`;
  return module.define({ name, parameters: [I32, F64], result: F64 }, (fn, bank, rtol) => {
    const loop = new StateLoop(context, fn, [bank]);
    const y = loop.loadTerm(bank, 0);
    const loadSolved = (region: number): Code[] =>
      loop.loadStages(region, errorOnce[0].length).map((value) => loop.share(value));
    const solved = [...loadSolved(layout.X), ...loadSolved(layout.G)];
    const errors = range(0, stages).map((stage) =>
      loop.combine([...errorOnce[stage], ...errorTwice[stage]], solved),
    );
    const end = v.add(y, loop.load(ROW.W, stages - 1));
    const norm = loop.norm(errors, loop.weight(bank, end, rtol));
    return [loop.finish(), norm];
  });
}
