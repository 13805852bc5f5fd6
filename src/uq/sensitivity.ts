// Sensitivity indices from a stream of chunks. Samples are dealt at random into a fixed number of
// batches, and only each batch's sums are kept. The bootstrap draws whole batches, so memory does
// not grow with the samples.
import { listFirst } from "../model/errors.js";
import { show } from "../model/errors.js";
import { BOOTSTRAP } from "../tuning/studies.js";
import type { Factor } from "./design.js";
import { ESTIMATORS, type Estimator, sumsLength, COUNT, sumsOffset } from "./estimators.js";
import { STANDARD_ERRORS } from "./intervals.js";
import type { Plan } from "./plan.js";
import { permutation, wordsFrom, type Words } from "./random.js";
import { hasWideIntervals, isOutOfRange } from "./ranking.js";
import type { Index, Rows, Sensitivity } from "./types.js";

/**
 * An output that varies by less than this many times the tolerance may vary by the solver's error
 * alone.
 */
const NOISE_TOLERANCES = 10;

const NAMES_SHOWN = 3;

/** One output at one time. */
interface Cell {
  readonly output: string;
  readonly t: number;
  /** Its place in a member's values. */
  readonly place: number;
  readonly batches: readonly Float64Array[];
  /** The first value seen. Sums are taken about it. */
  origin?: number;
}

function weightedSum(batches: readonly Float64Array[], weights?: Uint8Array): Float64Array {
  const total = new Float64Array(batches[0].length);
  batches.forEach((batch, b) => {
    const weight = weights ? weights[b] : 1;
    if (weight > 0) for (let i = 0; i < total.length; i++) total[i] += weight * batch[i];
  });
  return total;
}

/** A resample in which the output happens not to vary has no estimate. */
function halfWidth(estimates: readonly number[]): number {
  const finite = estimates.filter(Number.isFinite);
  if (finite.length < 2) return NaN;
  const mean = finite.reduce((sum, x) => sum + x, 0) / finite.length;
  const squares = finite.reduce((sum, x) => sum + (x - mean) ** 2, 0);
  return STANDARD_ERRORS * Math.sqrt(squares / (finite.length - 1));
}

/** How often each batch is drawn in one resample. */
function drawWeights(batchCount: number, words: Words): Uint8Array {
  const weights = new Uint8Array(batchCount);
  for (let i = 0; i < batchCount; i++) weights[words() % batchCount]++;
  return weights;
}

function listCells(cells: readonly Cell[]): string {
  const names = cells.map(({ output, t }) => `${show(output)} at t = ${t}`);
  return listFirst(names, NAMES_SHOWN);
}

export class SensitivitySums {
  private readonly estimator: Estimator;
  private readonly cells: readonly Cell[];
  private readonly samples: number;
  private readonly batchCount: number;
  private readonly shuffled: (sample: number) => number;
  private readonly draws: readonly Uint8Array[];

  constructor(
    private readonly plan: Plan,
    private readonly method: Sensitivity["method"],
    private readonly factors: readonly Factor[],
  ) {
    const { design, times, outputs, study } = plan;
    this.estimator = ESTIMATORS[method];
    this.samples = design.size / design.block;
    this.batchCount = Math.min(this.samples, BOOTSTRAP.mostBatches);
    const batches = (): Float64Array[] =>
      Array.from({ length: this.batchCount }, () => new Float64Array(sumsLength(factors.length)));
    this.cells = outputs.flatMap((output, o) =>
      times.map((t, i) => ({ output, t, place: i * outputs.length + o, batches: batches() })),
    );

    // The complement, so that these words are not the sampler's.
    const words = wordsFrom(~(study.seed ?? 0));
    this.shuffled = permutation(this.samples, words);
    this.draws = Array.from({ length: BOOTSTRAP.resamples }, () =>
      drawWeights(this.batchCount, words),
    );
  }

  /** A sample counts only if all its members do: its terms are differences between them. */
  add(first: number, { statuses, values }: Rows): void {
    const { width } = this.plan;
    const { block } = this.plan.design;
    const f = new Float64Array(block);
    for (let start = 0; start < statuses.length; start += block) {
      if (statuses.slice(start, start + block).some((status) => status !== "ok")) continue;
      const sample = (first + start) / block;
      const batch = this.shuffled(sample) % this.batchCount;
      for (const cell of this.cells) {
        const origin = cell.origin ?? values[start * width + cell.place];
        for (let i = 0; i < block; i++) f[i] = values[(start + i) * width + cell.place] - origin;
        if (!f.every(Number.isFinite)) continue;
        cell.origin = origin;
        this.estimator.add(cell.batches[batch], f, this.factors, sample);
      }
    }
  }

  finish(): Sensitivity {
    const byCell = this.cells.map((cell) => this.#indicesOf(cell));
    const warnings = [...this.#warnings(), ...this.#samplingWarnings(byCell)];
    return { method: this.method, indices: byCell.flat(), warnings } as Sensitivity;
  }

  /** A row for each factor. Its columns are the estimator's. */
  #indicesOf({ output, t, batches }: Cell): Index[] {
    const total = weightedSum(batches);
    const samples = total[COUNT];
    const resamples = this.draws.map((weights) => weightedSum(batches, weights));
    return this.factors.map((factor, i) => {
      const at = sumsOffset(i);
      const conf: Record<string, number> = {};
      for (const [name, estimate] of Object.entries(this.estimator.estimates))
        conf[name] = samples > 1 ? halfWidth(resamples.map((sums) => estimate(sums, at))) : NaN;
      const estimates = this.estimator.row(total, at, factor, conf);
      return { output, t, parameter: factor.name, ...estimates, samples } as Index;
    });
  }

  #samplingWarnings(byCell: readonly Index[][]): string[] {
    const outOfRange = this.cells.filter((_, i) => byCell[i].some(isOutOfRange));
    const unranked = this.cells.filter((_, i) => hasWideIntervals(byCell[i]));
    const advice = `${this.samples} samples are too few. Four times as many halve the intervals.`;
    const warnings: string[] = [];
    if (outOfRange.length > 0)
      warnings.push(`Some indices of ${listCells(outOfRange)} are not between 0 and 1. ${advice}`);
    if (unranked.length > 0)
      warnings.push(
        `The intervals of ${listCells(unranked)} are too wide to say which input matters most. ${advice}`,
      );
    return warnings;
  }

  #warnings(): string[] {
    let lost = 0;
    const constant: Cell[] = [];
    const noisy: Cell[] = [];
    for (const cell of this.cells) {
      const total = weightedSum(cell.batches);
      const spread = this.estimator.spread(total);
      const noise = NOISE_TOLERANCES * this.plan.rtol * Math.abs(cell.origin ?? 0);
      lost = Math.max(lost, this.samples - total[COUNT]);
      if (spread === 0) constant.push(cell);
      else if (spread < noise) noisy.push(cell);
    }

    const warnings: string[] = [];
    if (lost > 0)
      warnings.push(
        `${lost} of ${this.samples} samples were left out, ` +
          "because one of their members failed or gave no finite value. " +
          "The indices describe only the inputs for which the model could be solved, " +
          "and are biased if the failures cluster. The intervals do not show that bias.",
      );
    if (constant.length > 0 && this.method === "sobol")
      warnings.push(
        `There is no variance to share out in ${listCells(constant)}, so those indices are NaN.`,
      );
    if (noisy.length > 0)
      warnings.push(
        `The variation of ${listCells(noisy)} is under ${NOISE_TOLERANCES} times the tolerance, ` +
          "so those indices may describe the solver's error. Tighten rtol.",
      );
    return warnings;
  }
}
