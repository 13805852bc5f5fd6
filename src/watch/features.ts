import { RangeEvaluator } from "../model/expressions/interval.js";
import type { Program } from "../model/expressions/program.js";
import { PeakFinder, type Distances } from "./peaks.js";
import type { Trial } from "./trial.js";

/** Some of a model's narrow features, as a trial step meets them. */
export class Features {
  readonly distances: RangeEvaluator;
  private readonly peaks: PeakFinder;
  private readonly onTrial: Distances;

  constructor(
    private readonly program: Program,
    private readonly trial: Trial,
  ) {
    this.distances = new RangeEvaluator(program);
    this.peaks = new PeakFinder(this.distances.outputs.low.length);
    this.onTrial = (a, b) => trial.over(this.distances, a, b);
  }

  /** The place of one that hides between the nodes, if one does. */
  hiddenPlace(): number | undefined {
    if (this.program.length === 0) return undefined;
    return this.peaks.find(this.onTrial, this.trial.nodes, this.trial.isFirst);
  }
}
