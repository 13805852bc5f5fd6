import type { Plan } from "../backends/interface.js";
import type { Scheme } from "../method/scheme.js";
import { RECORD } from "./block.js";
import { Outcome } from "./outcome.js";

/** The lengths of a slot's rows: what `moveTo` keeps, and among the integers its record too. */
const NUMBERS = 14;
const INTEGERS = 12;

/**
 * Where the member in one slot stands. One track moves over all the slots, whose fields rest in flat arrays: an object
 * for each would scatter its fractions over the heap, a cache miss apiece. A field that must last until the slot's next
 * visit needs a place in `store` and `fetch`. Numbers pass between the parts of the controller as fields, so that
 * stepping allocates nothing, and those that hold fractions start as NaN to fix their type.
 */
export class Track implements Plan {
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

  /** The integers of block.ts lie in `integers`, from `record` on. */
  readonly integers: Int32Array;
  record = INTEGERS;
  private readonly numbers: Float64Array;
  private readonly allParameters: Float64Array;
  private readonly ownParameters: Float64Array;
  private parametersOf = 0;

  constructor(
    private readonly schemes: readonly Scheme[],
    readonly slots: number,
    parameterCount: number,
  ) {
    this.scheme = this.history = schemes[0];
    this.integers = new Int32Array(slots * (INTEGERS + RECORD));
    this.numbers = new Float64Array(slots * NUMBERS);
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
    return this.elapsed === this.pieceLength ? this.pieceEnd : this.pieceStart + this.direction * this.elapsed;
  }

  moveTo(slot: number): void {
    if (slot === this.slot) return;
    this.store();
    this.slot = slot;
    this.record = slot * (INTEGERS + RECORD) + INTEGERS;
    this.fetch();
  }

  private store(): void {
    const { numbers, integers } = this;
    const n = this.slot * NUMBERS;
    const i = this.record - INTEGERS;
    numbers[n] = this.spanStart;
    numbers[n + 1] = this.spanEnd;
    numbers[n + 2] = this.direction;
    numbers[n + 3] = this.pieceStart;
    numbers[n + 4] = this.pieceEnd;
    numbers[n + 5] = this.pieceLength;
    numbers[n + 6] = this.elapsed;
    numbers[n + 7] = this.length;
    numbers[n + 8] = this.historyH;
    numbers[n + 9] = this.lastError;
    numbers[n + 10] = this.lastLength;
    numbers[n + 11] = this.milestone;
    numbers[n + 12] = this.h;
    numbers[n + 13] = this.expectedRate;
    integers[i] = this.member + 1;
    integers[i + 1] = this.outcome;
    integers[i + 2] = this.accepted;
    integers[i + 3] = this.saved;
    integers[i + 4] = this.lastScheme;
    integers[i + 5] = this.rejections;
    integers[i + 6] = this.slivers;
    integers[i + 7] = this.pivotFaults;
    integers[i + 8] = this.bank;
    integers[i + 9] = this.scheme.index;
    integers[i + 10] = this.history.index;
    integers[i + 11] = (this.attempting ? 1 : 0) | (this.resuming ? 2 : 0) | (this.carried ? 4 : 0) | (this.notFinite ? 8 : 0);
  }

  private fetch(): void {
    const { numbers, integers } = this;
    const n = this.slot * NUMBERS;
    const i = this.record - INTEGERS;
    this.spanStart = numbers[n];
    this.spanEnd = numbers[n + 1];
    this.direction = numbers[n + 2];
    this.pieceStart = numbers[n + 3];
    this.pieceEnd = numbers[n + 4];
    this.pieceLength = numbers[n + 5];
    this.elapsed = numbers[n + 6];
    this.length = numbers[n + 7];
    this.historyH = numbers[n + 8];
    this.lastError = numbers[n + 9];
    this.lastLength = numbers[n + 10];
    this.milestone = numbers[n + 11];
    this.h = numbers[n + 12];
    this.expectedRate = numbers[n + 13];
    this.member = integers[i] - 1;
    this.outcome = integers[i + 1] as Outcome;
    this.accepted = integers[i + 2];
    this.saved = integers[i + 3];
    this.lastScheme = integers[i + 4];
    this.rejections = integers[i + 5];
    this.slivers = integers[i + 6];
    this.pivotFaults = integers[i + 7];
    this.bank = integers[i + 8];
    this.scheme = this.schemes[integers[i + 9]];
    this.history = this.schemes[integers[i + 10]];
    const flags = integers[i + 11];
    this.attempting = (flags & 1) !== 0;
    this.resuming = (flags & 2) !== 0;
    this.carried = (flags & 4) !== 0;
    this.notFinite = (flags & 8) !== 0;
  }
}
