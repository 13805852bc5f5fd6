import type { Plan } from "../backends/interface.js";
import type { Outcome } from "../job/outcome.js";
import type { Scheme } from "../method/scheme.js";
import { FLAG, INTEGER, REAL, slotRowsWith, type Field } from "./slot-fields.js";

/**
 * All that is known of a member between two visits to its slot, apart from the vectors that the
 * back end holds. The offsets follow from this list, so a new field needs one line here. A new
 * member starts with 0 or false in each.
 */
export const MEMBER_FIELDS = {
  // Its place in the rounds (schedule/).
  occupied: FLAG,
  /** Its index in the ensemble. */
  index: INTEGER,
  outcome: INTEGER as Field<Outcome>,
  /** The rounds that it has been in its slot. */
  visit: INTEGER,
  /** Whether a report is due. */
  attempting: FLAG,
  /** In a live ensemble: whether it is to go on from a history that it brought. */
  resuming: FLAG,
  /** In a live ensemble: whether its last step has been asked for. */
  historyRequested: FLAG,

  // Its place in time (timeline/).
  spanStart: REAL,
  spanEnd: REAL,
  /** 1 or −1. Lengths of time are positive, whichever way it runs. */
  direction: REAL,
  pieceStart: REAL,
  pieceEnd: REAL,
  pieceLength: REAL,
  /** Time since the piece's start. Counting from there resolves a fast transient, however late. */
  elapsed: REAL,
  /** Pieces passed over as too short to step through. */
  slivers: INTEGER,
  /** Saved times already taken care of. */
  saved: INTEGER,

  // The step to try next, or being tried (step/).
  schemeIndex: INTEGER,
  length: REAL,
  h: REAL,
  expectedRate: REAL,

  // The last accepted step (step/).
  bank: INTEGER,
  historyIndex: INTEGER,
  historyH: REAL,
  /** What a trend is taken from: that step's scheme, log₂ of its error, and its length. */
  trendScheme: INTEGER,
  trendError: REAL,
  trendLength: REAL,

  // Signs of trouble (step/).
  rejectionsInRow: INTEGER,
  /** Whether the last rejection was for NaN or infinity. */
  notFinite: FLAG,
  /** Recent attempts that were lost to bad pivots. */
  pivotFaults: INTEGER,
  /** The error that rounding has lately been estimated to leave, in units of the tolerance. */
  roundingError: REAL,
  /** Its time at the last check of its headway. */
  lastCheckedAt: REAL,

  // Its work so far (step/).
  attempts: INTEGER,
  accepted: INTEGER,
  rejected: INTEGER,
  sweeps: INTEGER,
  evaluations: INTEGER,
  solves: INTEGER,
} as const;

/**
 * The member in the slot in hand. Numbers pass between the parts of the controller as its fields,
 * since a fraction that is an argument or a result may have to be allocated.
 */
export class MemberState extends slotRowsWith(MEMBER_FIELDS) implements Plan {
  // These last for one visit only. NaN tells the engine that they will hold fractions.
  /** The attempt's error, at its nodes or between them, in units of the tolerance. */
  error = NaN;
  ratio = NaN;
  from = NaN;
  to = NaN;
  outputAt = NaN;

  private readonly attemptsByScheme: Int32Array;
  private readonly allParameters: Float64Array;
  /** One slot's parameters, as an array of their own. */
  private readonly openParameters: Float64Array;
  private openSlot = 0;

  constructor(
    slots: number,
    private readonly schemes: readonly Scheme[],
    parameterCount: number,
  ) {
    super(slots);
    this.attemptsByScheme = new Int32Array(slots * schemes.length);
    this.allParameters = new Float64Array(slots * parameterCount);
    this.openParameters = new Float64Array(parameterCount);
  }

  /** Whether the member came in this visit, so that the back end does not have its state yet. */
  get loading(): boolean {
    return this.visit === 0;
  }

  /** The scheme of the next step. */
  get scheme(): Scheme {
    return this.schemes[this.schemeIndex];
  }

  /** The scheme of the last accepted step. */
  get history(): Scheme {
    return this.schemes[this.historyIndex];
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

  /** Most visits need no parameters, so they change places with another slot's only on demand. */
  get parameters(): Float64Array {
    const { allParameters: all, openParameters: open, openSlot, slot } = this;
    if (openSlot === slot) return open;
    for (let i = 0; i < open.length; i++) {
      all[openSlot * open.length + i] = open[i];
      open[i] = all[slot * open.length + i];
    }
    this.openSlot = slot;
    return open;
  }

  beginVisit(slot: number): void {
    this.moveTo(slot);
    this.visit++;
  }

  countAttempt(): void {
    this.attempts++;
    this.attemptsByScheme[this.slot * this.schemes.length + this.schemeIndex]++;
  }

  attemptsWith(scheme: Scheme): number {
    return this.attemptsByScheme[this.slot * this.schemes.length + scheme.index];
  }

  override clear(): void {
    super.clear();
    const { length } = this.schemes;
    this.attemptsByScheme.fill(0, this.slot * length, (this.slot + 1) * length);
  }
}
