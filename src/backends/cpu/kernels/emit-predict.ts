// The kernel that comes before an attempt's sweeps.
import { FIRST_GUESS } from "../../../tuning/sweeps.js";
import { vector as v } from "../wasm/arithmetic.js";
import { I32 } from "../wasm/codes.js";
import type { Code } from "../wasm/encoding.js";
import { ABSOLUTE, type Callable, type Local } from "../wasm/instructions.js";
import type { Signature } from "../wasm/module-builder.js";
import { ROW } from "./layout.js";
import { range } from "./range.js";
import { VECTOR } from "./sizes.js";
import { StateLoop, type SchemeContext } from "./state-loop.js";

/**
 * predict(bank, points) evaluates the history's polynomial, less the state y:
 *
 *     p(x) = Σ dⱼ Nⱼ(ratio · x),   j = 1 … order,   Nⱼ the Newton basis on `points`,
 *     past = p(old points),   known = Dpast · past,   W = p(c),   Y = y + W.
 *
 * The first guess W leaves out terms that have stopped falling. A starter's is W = 0.
 */
export function definePredict(context: SchemeContext): Callable {
  const { module, scheme } = context;
  const { stages, order } = scheme;
  const signature: Signature = { name: `predict${scheme.index}`, parameters: [I32, I32] };
  return module.define(signature, (fn, bank, points) => {
    const loop = new StateLoop(context, fn, [bank]);
    const y = loop.loadTerm(bank, 0);
    const toLeast = v.sub(loop.load(ROW.least), y);
    const lowest = loop.share(v.quickMin(toLeast, loop.setting("mostRaise")));
    loop.store(ROW.lowest, [lowest]);
    if (scheme.starter) {
      const zeros = range(0, stages).map(() => loop.constant(0));
      loop.storeRaised(y, zeros, lowest);
      return loop.finish();
    }
    const ratio = loop.setting("ratio");
    const basis = newtonBasis(context, loop, points, ratio);
    const basisAtStages = basis.slice(0, stages);
    const basisAtPast = basis.slice(stages);
    const differences = range(1, order + 1).map((degree) => loop.loadTerm(bank, degree));

    const past = basisAtPast.map((row) => loop.share(dot(row, differences)));
    const known = scheme.Dpast.map((row) => loop.combine(row, past));
    loop.store(ROW.past, past);
    loop.store(ROW.known, known);

    const mostGrowth = allowedTermGrowth(loop, order, ratio);
    const trusted = fallingTerms(loop, differences, basisAtStages[stages - 1], mostGrowth);
    const W = basisAtStages.map((row) => loop.share(dot(row, trusted)));
    loop.storeRaised(y, W, lowest);
    return loop.finish();
  });
}

/** Sums from the last term, which is the smallest. */
function dot(basis: readonly Code[], differences: readonly Code[]): Code {
  const terms = differences.map((difference, j) => v.mul(basis[j], difference));
  return terms.reduceRight((sum, term) => v.add(sum, term));
}

/**
 * N₁, N₂, … at each stage and then at each old point. They are the same for all states, so they are
 * computed before the loop and left in memory. Gives the code that reads them.
 */
function newtonBasis(
  { layout, scheme }: SchemeContext,
  loop: StateLoop,
  points: Local,
  ratio: Code,
): Code[][] {
  return [...scheme.c, ...scheme.past].map((abscissa, row) => {
    const x = loop.hoist(v.mul(ratio, loop.constant(abscissa)));
    // The first point is the history's end, which is 0.
    let product = x;
    return range(0, scheme.order).map((j) => {
      if (j > 0) {
        const point = v.load(points.get, j * VECTOR);
        product = loop.hoist(v.mul(product, v.sub(x, point)));
      }
      const address = layout.newtonBasis + (row * scheme.order + j) * VECTOR;
      loop.before.push(v.store(ABSOLUTE, address, product));
      return v.load(ABSOLUTE, address);
    });
  });
}

/** max(termGrowth, (steadyOrder / (order · max(ratio, 1)))⁴). See `FIRST_GUESS`. */
function allowedTermGrowth(loop: StateLoop, order: number, ratio: Code): Code {
  const perOrder = loop.constant(FIRST_GUESS.steadyOrder / order);
  const stepGrowth = v.quickMax(ratio, loop.constant(1));
  const base = loop.hoist(v.div(perOrder, stepGrowth));
  const square = v.mul(base, base);
  return loop.hoist(v.quickMax(v.mul(square, square), loop.constant(FIRST_GUESS.termGrowth)));
}

/**
 * The differences for as long as their terms at the step's end keep falling, and zeros after that.
 * Past that point, extrapolation only magnifies their errors.
 */
function fallingTerms(
  loop: StateLoop,
  differences: readonly Code[],
  basisAtEnd: readonly Code[],
  mostGrowth: Code,
): Code[] {
  const sizes = differences.map((difference, j) =>
    loop.share(v.abs(v.mul(difference, basisAtEnd[j]))),
  );
  let allFell: Code | undefined;
  return differences.map((difference, j) => {
    if (j < 2) return difference;
    // Two terms back as well, since a single one is small wherever its derivative changes sign.
    const earlier = v.quickMax(sizes[j - 1], sizes[j - 2]);
    const falls = v.less(sizes[j], v.mul(earlier, mostGrowth));
    allFell = loop.share(allFell === undefined ? falls : v.and(allFell, falls));
    return loop.share(v.and(difference, allFell));
  });
}
