// Solvers deliver different digits for the same rtol, so each gets its own before it is timed.
import type { Judge } from "../../src/bench/accuracy.js";
import type { TimedSolver } from "./solvers.js";

/** The tolerances that are tried are numbered, in equal notches of −log₁₀ rtol. */
const NOTCHES_PER_DECADE = 4;
const LOOSEST = 1 * NOTCHES_PER_DECADE;
const TIGHTEST = 13 * NOTCHES_PER_DECADE;

const rtolAt = (notch: number): number => 10 ** (-notch / NOTCHES_PER_DECADE);

function nearestNotch(notch: number): number {
  return Math.max(LOOSEST, Math.min(TIGHTEST, Math.round(notch)));
}

/**
 * A tolerance at which `count` members all finish with a median of the digits wanted, and at whose
 * next looser one they do not.
 */
export async function loosestTolerance(
  solver: TimedSolver,
  wanted: number,
  judge: Judge,
  count: number,
): Promise<{ rtol: number; digits: number }> {
  const known = new Map<number, number>();
  async function digitsAt(notch: number): Promise<number> {
    if (!known.has(notch)) {
      const { ok, values } = await solver.run(rtolAt(notch), count);
      const median = ok ? judge(values)?.median : undefined;
      known.set(notch, median || 0);
    }
    return known.get(notch) as number;
  }

  // A decade of tolerance is worth about a digit, so one trial tells roughly where to search.
  const trial = nearestNotch(NOTCHES_PER_DECADE * wanted);
  const shortfall = wanted - (await digitsAt(trial));
  let notch = nearestNotch(trial + NOTCHES_PER_DECADE * shortfall);
  while ((await digitsAt(notch)) < wanted) {
    if (notch === TIGHTEST) throw new Error(`${solver.name} does not reach ${wanted} digits.`);
    notch++;
  }
  while (notch > LOOSEST && (await digitsAt(notch - 1)) >= wanted) notch--;
  return { rtol: rtolAt(notch), digits: await digitsAt(notch) };
}
