import type { Plan } from "../backends/interface.js";
import type { Scheme } from "../method/scheme.js";
import { RECORD } from "../job/results.js";
import { Outcome } from "../job/outcome.js";

/**
 * Where the member in one slot stands. One track moves over all the slots, so a field that must last until its slot's
 * next visit needs a place in track-store.ts. Numbers pass between the parts of the controller as fields, so that
 * stepping allocates nothing, and those that hold fractions start as NaN to fix their type.
 */
export class MemberState implements Plan {
  slot = 0;
  /** −1 while the slot is empty. */
  member = -1;
  outcome: Outcome = Outcome.Running;
  /** Whether a report is due. */
  attempting = false;
  /** A number for this visit, and whether the member's state has yet to reach its slot. */
  visit = 0;
  loading = false;
  /** Whether it is to go on from a history that it brought, and whether its last one has been asked for. */
  resuming = false;
  carried = false;
  accepted = 0;

  spanStart = NaN;
  spanEnd = NaN;
  /** 1 or −1. Lengths of time are positive, whichever way it runs. */
  direction = NaN;
  /** Saved times already written. */
  saved = 0;
  /** How long ago the next saved time was passed. */
  behind = NaN;

  pieceStart = NaN;
  pieceEnd = NaN;
  pieceLength = NaN;
  /** Time since the piece's start. Counting from there resolves a fast transient after a jump however late it comes. */
  elapsed = NaN;
  /** The length of the step to try next, or being tried. */
  length = NaN;
  /** The h of the last accepted step; 0 before the first. */
  historyH = NaN;
  /** The last attempt's error, at its nodes or between them, in units of the tolerance. */
  error = NaN;
  /** The last accepted step: its scheme's index, log₂ of its error, and its length. */
  lastScheme = 0;
  lastError = NaN;
  lastLength = NaN;

  /** Rejections since the last accepted step. */
  rejections = 0;
  /** Pieces passed over as too short to step through. */
  slivers = 0;
  /** Attempts lost to bad pivots. */
  pivotFaults = 0;
  /** Whether the last rejection was for NaN or infinity. */
  notFinite = false;
  /** The error that rounding has lately been estimated to leave, in units of the tolerance. */
  noise = NaN;
  /** The time at the last check of headway. */
  milestone = NaN;

  scheme: Scheme;
  history: Scheme;
  bank = 0;
  h = NaN;
  ratio = NaN;
  from = NaN;
  to = NaN;
  expectedRate = NaN;
  attempts = 0;
  outputAt = NaN;

  /** The integers of block.ts for every slot, and where this one's begin. */
  readonly records: Int32Array;
  record = 0;
  private readonly allParameters: Float64Array;
  private readonly ownParameters: Float64Array;
  private parametersOf = 0;

  constructor(
    starter: Scheme,
    readonly slots: number,
    parameterCount: number,
  ) {
    this.scheme = this.history = starter;
    this.records = new Int32Array(slots * RECORD);
    this.allParameters = new Float64Array(slots * parameterCount);
    this.ownParameters = new Float64Array(parameterCount);
  }

  /** Most visits need none, so they change places with the last slot's only when asked for. */
  get parameters(): Float64Array {
    const { allParameters: all, ownParameters: own, parametersOf, slot } = this;
    for (let i = 0; parametersOf !== slot && i < own.length; i++) {
      all[parametersOf * own.length + i] = own[i];
      own[i] = all[slot * own.length + i];
    }
    this.parametersOf = slot;
    return own;
  }

  get time(): number {
    return this.elapsed === this.pieceLength
      ? this.pieceEnd
      : this.pieceStart + this.direction * this.elapsed;
  }
}
