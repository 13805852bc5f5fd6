// How a study's estimates change as its samples grow.
import { EXCERPT } from "../tuning/studies.js";
import { excerptedOutputs } from "./excerpt.js";
import { meanInterval } from "./intervals.js";
import type { Plan } from "./plan.js";
import { quantile } from "./quantiles.js";
import { summarise } from "./summary.js";
import type { Estimate, StudyResult, Summary } from "./types.js";

const FIRST_COUNT = 8;

function estimateFrom(summary: Summary): Estimate {
  const [q05, q95] = [0.05, 0.95].map((p) => quantile(summary, p).value);
  return { count: summary.count, mean: summary.mean, ...meanInterval(summary), q05, q95 };
}

/** From ever more of the first samples. */
function earlyEstimates(values: Float64Array = new Float64Array(0)): Estimate[] {
  const estimates: Estimate[] = [];
  for (let count = FIRST_COUNT; count < values.length; count = Math.ceil(count * EXCERPT.growth))
    estimates.push(estimateFrom(summarise(values.slice(0, count), count)));
  return estimates;
}

export class Settling {
  /** By output: the estimates after some of the chunks, of which the last is the latest. */
  private readonly afterChunks: Estimate[][];

  constructor(private readonly plan: Plan) {
    this.afterChunks = excerptedOutputs(plan).map(() => []);
  }

  /** Takes the summaries of all chunks so far. */
  add(summaries: readonly Summary[]): void {
    const { lastTime, outputs } = this.plan;
    for (const [o, estimates] of this.afterChunks.entries()) {
      const [before, latest] = estimates.slice(-2);
      if (latest && latest.count < EXCERPT.growth * before.count) estimates.pop();
      estimates.push(estimateFrom(summaries[lastTime * outputs.length + o]));
    }
  }

  finish(firstSamples: StudyResult["firstSamples"]): StudyResult["settling"] {
    const entries = excerptedOutputs(this.plan).map((output, o) => {
      const early = earlyEstimates(firstSamples?.outputs[output]);
      const later = this.afterChunks[o].filter(({ count }) => count > (early.at(-1)?.count ?? 0));
      return [output, [...early, ...later]];
    });
    return Object.fromEntries(entries);
  }
}
