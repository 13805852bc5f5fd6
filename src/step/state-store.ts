import type { Scheme } from "../method/scheme.js";
import { RECORD } from "../job/results.js";
import type { Outcome } from "../job/outcome.js";
import type { MemberState } from "./member-state.js";

/** The lengths of a slot's two rows. */
const NUMBERS = 15;
const INTEGERS = 7;

/**
 * Holds a track's fields for the slots that it is not at, in flat arrays that a round walks from end to end. A track for
 * each slot would scatter its fractions over the heap, a cache miss apiece. Rows of zeros are an empty slot.
 */
export class StateStore {
  private readonly numbers: Float64Array;
  private readonly integers: Int32Array;

  constructor(
    slots: number,
    private readonly schemes: readonly Scheme[],
  ) {
    this.numbers = new Float64Array(slots * NUMBERS);
    this.integers = new Int32Array(slots * INTEGERS);
  }

  move(track: MemberState, slot: number): void {
    this.store(track);
    track.slot = slot;
    track.record = slot * RECORD;
    this.fetch(track);
  }

  private store(track: MemberState): void {
    const { numbers, integers } = this;
    const n = track.slot * NUMBERS;
    const i = track.slot * INTEGERS;
    numbers[n] = track.spanStart;
    numbers[n + 1] = track.spanEnd;
    numbers[n + 2] = track.direction;
    numbers[n + 3] = track.pieceStart;
    numbers[n + 4] = track.pieceEnd;
    numbers[n + 5] = track.pieceLength;
    numbers[n + 6] = track.elapsed;
    numbers[n + 7] = track.length;
    numbers[n + 8] = track.historyH;
    numbers[n + 9] = track.lastError;
    numbers[n + 10] = track.lastLength;
    numbers[n + 11] = track.milestone;
    numbers[n + 12] = track.h;
    numbers[n + 13] = track.expectedRate;
    numbers[n + 14] = track.noise;
    integers[i] = track.member + 1;
    integers[i + 1] = track.accepted;
    integers[i + 2] = track.saved;
    integers[i + 3] = track.rejections;
    integers[i + 4] = track.slivers;
    integers[i + 5] = track.pivotFaults;
    const flags =
      track.bank |
      (track.attempting ? 2 : 0) |
      (track.resuming ? 4 : 0) |
      (track.carried ? 8 : 0) |
      (track.notFinite ? 16 : 0);
    integers[i + 6] =
      flags |
      (track.scheme.index << 8) |
      (track.history.index << 12) |
      (track.lastScheme << 16) |
      (track.outcome << 20);
  }

  private fetch(track: MemberState): void {
    const { numbers, integers } = this;
    const n = track.slot * NUMBERS;
    const i = track.slot * INTEGERS;
    track.spanStart = numbers[n];
    track.spanEnd = numbers[n + 1];
    track.direction = numbers[n + 2];
    track.pieceStart = numbers[n + 3];
    track.pieceEnd = numbers[n + 4];
    track.pieceLength = numbers[n + 5];
    track.elapsed = numbers[n + 6];
    track.length = numbers[n + 7];
    track.historyH = numbers[n + 8];
    track.lastError = numbers[n + 9];
    track.lastLength = numbers[n + 10];
    track.milestone = numbers[n + 11];
    track.h = numbers[n + 12];
    track.expectedRate = numbers[n + 13];
    track.noise = numbers[n + 14];
    track.member = integers[i] - 1;
    track.accepted = integers[i + 1];
    track.saved = integers[i + 2];
    track.rejections = integers[i + 3];
    track.slivers = integers[i + 4];
    track.pivotFaults = integers[i + 5];
    const packed = integers[i + 6];
    track.bank = packed & 1;
    track.attempting = (packed & 2) !== 0;
    track.resuming = (packed & 4) !== 0;
    track.carried = (packed & 8) !== 0;
    track.notFinite = (packed & 16) !== 0;
    track.scheme = this.schemes[(packed >> 8) & 15];
    track.history = this.schemes[(packed >> 12) & 15];
    track.lastScheme = (packed >> 16) & 15;
    track.outcome = (packed >> 20) as Outcome;
  }
}
