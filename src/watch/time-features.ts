// Features that depend on time alone are known before any step. Most pieces have none that is
// narrow, and their steps then need no look.

import { spanOf, type Job } from "../job/job.js";
import type { MemberState } from "../member/state.js";
import { RangeEvaluator, type Ranges } from "../model/expressions/interval.js";
import type { Program } from "../model/expressions/program.js";
import { PieceMemory } from "../timeline/piece-memory.js";
import { sliverAt } from "../timeline/resolution.js";
import { Features } from "./features.js";
import { PeakFinder, areFlat } from "./peaks.js";
import type { Trial } from "./trial.js";

/** Keeps the samples of a piece off the period of any pulses: 1/φ for the golden ratio φ. */
const IRREGULAR_SHARE = 0.6180339887;

export class TimeFeatures {
  readonly features: Features;
  private readonly distances: RangeEvaluator;
  private readonly peaks: PeakFinder;
  private readonly spans: PieceMemory<boolean>;
  private readonly pieces: PieceMemory<boolean>;

  constructor(
    private readonly job: Job,
    program: Program,
    trial: Trial,
  ) {
    this.features = new Features(program, trial);
    this.distances = new RangeEvaluator(program);
    this.peaks = new PeakFinder(this.distances.outputs.low.length);
    this.spans = new PieceMemory(program);
    this.pieces = new PieceMemory(program);
  }

  /** Whether one of them could hide between the nodes of a step in the member's piece. */
  canHideIn(member: MemberState): boolean {
    const { parameters, spanStart, spanEnd, pieceStart, pieceEnd } = member;
    const areFlatThroughout = this.spans.recall(parameters, spanStart, spanEnd, () =>
      areFlat(this.distances.evaluate(spanStart, spanEnd, parameters)),
    );
    if (areFlatThroughout) return false;
    const spacing = this.job.maxSpacing * spanOf(this.job, member);
    return this.pieces.recall(
      parameters,
      pieceStart,
      pieceEnd,
      () => this.#search(member, spacing),
      spacing,
    );
  }

  /** Tries nodes about as far apart as any step's can be. */
  #search({ parameters, pieceStart, pieceEnd, direction }: MemberState, spacing: number): boolean {
    const from = pieceStart + (direction * sliverAt(pieceStart)) / 2;
    const length = Math.abs(pieceEnd - from) - sliverAt(pieceEnd) / 2;
    const distances = (a: number, b: number): Ranges =>
      this.distances.evaluate(from + direction * a, from + direction * b, parameters);
    if (areFlat(distances(0, length))) return false;
    // Two sets, since a node of one may lie on the only peak.
    return [1, IRREGULAR_SHARE].some((offset) => {
      for (let end = offset * spacing; end - spacing < length; end += spacing) {
        const nodes = [Math.max(0, end - spacing), Math.min(end, length)];
        if (this.peaks.find(distances, nodes, nodes[0] === 0) !== undefined) return true;
      }
      return false;
    });
  }
}
