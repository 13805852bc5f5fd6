import type { Plan } from "../backends/interface.js";
import type { Outcome } from "../job/outcome.js";
import type { Scheme } from "../method/scheme.js";
import { packedIntegers } from "../model/packed.js";
import { SlotRows } from "./slot-rows.generated.js";

/** Engines hold integers up to this without allocating them. */
export const SMALL_INTEGER = 2 ** 30 - 1;

/**
 * The member in the slot in hand, with the fields of fields.ts. One such object moves over all the
 * slots, whose fields lie in flat arrays. An object for each slot would scatter its numbers over
 * the heap, at the cost of a cache miss apiece.
 *
 * Numbers pass between the parts of the controller as fields, since a fraction that is an argument
 * or a result may have to be allocated.
 */
export class MemberState extends SlotRows implements Plan {
  // These last for one visit only. NaN tells the engine that they will hold fractions.
  /** Tells this visit from the others to the slot. */
  visit = 0;
  /** Whether its state was loaded or rewound in this visit, so the back end lacks it as yet. */
  loading = false;
  /** The attempt's error, at its nodes or between them, in units of the tolerance. */
  error = NaN;
  ratio = NaN;
  from = NaN;
  to = NaN;
  outputAt = NaN;

  /** For each slot and scheme: the attempts, and their sweeps. */
  private readonly work: number[];
  private readonly allParameters: Float64Array;
  /** Each slot's part of those, once it has been asked for. */
  private readonly parametersBySlot: (Float64Array | undefined)[];

  constructor(
    slots: number,
    private readonly schemes: readonly Scheme[],
    private readonly parameterCount: number,
  ) {
    super(slots);
    this.work = packedIntegers(2 * slots * schemes.length);
    this.allParameters = new Float64Array(slots * parameterCount);
    this.parametersBySlot = new Array<undefined>(slots).fill(undefined);
  }

  /** The scheme of the next step. */
  get scheme(): Scheme {
    return this.schemes[this.schemeIndex];
  }

  /** The scheme of the last accepted step. */
  get history(): Scheme {
    return this.schemes[this.historyIndex];
  }

  /** The spacing of the next step's nodes, as the back end is to integrate it. */
  get h(): number {
    return this.isAtRest ? 0 : this.spacing;
  }

  get time(): number {
    if (this.elapsed === this.pieceLength) return this.pieceEnd;
    return this.pieceStart + this.direction * this.elapsed;
  }

  /** What `elapsed` becomes if the step that is being tried is accepted. */
  get elapsedAfterStep(): number {
    const { elapsed, length, pieceLength } = this;
    return length === pieceLength - elapsed ? pieceLength : Math.min(elapsed + length, pieceLength);
  }

  get parameters(): Float64Array {
    const { allParameters, parametersBySlot, parameterCount: count, slot } = this;
    parametersBySlot[slot] ??= allParameters.subarray(slot * count, (slot + 1) * count);
    return parametersBySlot[slot];
  }

  beginVisit(): void {
    this.visit = (this.visit + 1) & SMALL_INTEGER;
    this.loading = false;
  }

  /** `culprit` is an index in `Borders.names`, which begins with the events. */
  fail(outcome: Outcome, culprit: number): void {
    this.outcome = outcome;
    this.culprit = culprit;
  }

  /** After a new state has been put in its slot: it has no step behind it, nor any piece. */
  standAtPieceEnd(): void {
    this.loading = true;
    this.pieceStart = this.pieceEnd;
    this.pieceLength = 0;
    this.elapsed = 0;
  }

  get stepsInPiece(): number {
    return this.accepted - this.acceptedBeforePiece;
  }

  /** Counts attempts with the scheme in hand, and the sweeps of them all. */
  countAttempts(attempts: number, sweeps: number): void {
    const at = this.#workAt(this.schemeIndex);
    this.attempts += attempts;
    this.work[at] += attempts;
    this.work[at + 1] += sweeps;
  }

  /** Counts so many of those as rejected because their sweeps did not converge. */
  countUnconverged(attempts: number): void {
    this.unestimated += attempts * this.scheme.errorOnce[0].length;
  }

  attemptsWith(scheme: Scheme): number {
    return this.work[this.#workAt(scheme.index)];
  }

  sweepsWith(scheme: Scheme): number {
    return this.work[this.#workAt(scheme.index) + 1];
  }

  override clear(): void {
    super.clear();
    const end = this.#workAt(this.schemes.length);
    for (let at = this.#workAt(0); at < end; at++) this.work[at] = 0;
  }

  #workAt(schemeIndex: number): number {
    return 2 * (this.slot * this.schemes.length + schemeIndex);
  }
}
