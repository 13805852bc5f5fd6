// What passes between the host and the kernels in a round, in words: `commands` go to the device,
// and `results` come back. Each offset reaches WGSL as a constant, such as PLAN_EXPECTED_RATE. A
// field of two words is a pair of f32.
import { FAMILY } from "../../../method/family.js";
import { offsets } from "../../offsets.js";
import { MOST_SWEEPS } from "../../streaks.js";

/** Bytes in a word. */
export const WORD = 4;

/** The head of `commands`. The plans follow it, and the other parts lie where it says. */
export const ROUND = offsets({
  /** Always zero, which the compiler cannot know. */
  zero: 1,
  /** Numbers the submission. It is copied to the seal, to show that the round was run. */
  stamp: 1,
  /** The place of the seal in `results`, after all else. See shaders/seal.wgsl. */
  sealAt: 1,
  rtol: 1,
  atolShare: 1,
  persistent: 1,
  attempts: 1,
  /** The count of requests for output, and their place. */
  outputs: 1,
  outputsAt: 1,
  /** The count of loads, the place of their headers, and that of the words that they copy. */
  loads: 1,
  loadsAt: 1,
  wordsAt: 1,
  /** The count of states in an output, and the place of their indices. */
  sampled: 1,
  sampledAt: 1,
  /** Whether saved values stay on the device. */
  keeps: 1,
  /** The places of the RULEs, STREAKs and SAVEs, where the device may go on by itself. */
  rulesAt: 1,
  streaksAt: 1,
  savesAt: 1,
});

/**
 * What a plan or a request is about, as the bits of one word: the accepted bank, the indices of two
 * schemes, the flags of a plan, and the slot.
 */
export const SUBJECT = {
  bank: 1,
  leavesNegatives: 2,
  /** Set by `steer`, once the attempt is left to the controller. */
  isIdle: 4,
  historyShift: 4,
  schemeShift: 8,
  schemeMask: 0xf,
  slotShift: 12,
} as const;

/** One attempt. The fields are those of Plan. */
export const PLAN = offsets({
  subject: 1,
  h: 2,
  ratio: 2,
  from: 2,
  to: 2,
  expectedRate: 1,
  strictness: 1,
  attempts: 1,
});

/** The fields are those of Successor, and all are f32. */
export const SUCCESSOR = offsets({
  next: 1,
  errorShift: 1,
  fallWeight: 1,
  growthPerError: 1,
  steadyCharge: 1,
  likelyGrowth: MOST_SWEEPS + 1,
  mostGrowth: MOST_SWEEPS + 1,
  cost: MOST_SWEEPS + 1,
});

/** One for each scheme. The fields are those of StreakRule. */
export const RULE = offsets({
  betweenNodes: 1,
  mostPivotGrowth: 1,
  mostPivotCancellation: 1,
  mostRoundingInPassing: 1,
  mostRoundingWhenSaved: 1,
  successorCount: 1,
  successors: 3 * SUCCESSOR.end,
});

/** One for each attempt. `steer` keeps it up to date, and it is read back after `results`. */
export const STREAK = offsets({
  // The fields of StreakPlan. With no `mostAttempts`, there is no streak.
  mostAttempts: 1,
  reach: 2,
  elapsed: 1,
  remaining: 2,
  latest: 2,
  shortest: 1,
  longest: 1,
  widestSpacing: 1,
  // Its SAVEs, or the offset and the length for each step of its trace.
  firstSave: 1,
  saves: 1,
  traceAt: 1,
  traceLength: 1,
  // The fields that both StreakPlan and StreakReport have.
  historyH: 2,
  trendError: 1,
  roundingError: 1,
  rejectionsInRow: 1,
  // The rest of StreakReport, which begins as zero.
  attempts: 1,
  accepted: 1,
  /** A word for each scheme: see COUNTS. */
  work: FAMILY.length,
  saved: 1,
  travelled: 2,
  worstError: 1,
  subject: 1,
  h: 2,
  endsPiece: 1,
});

/** The bits of a streak's work with one scheme, which has the attempts in its lowest byte. */
export const COUNTS = { mask: 0xff, unconvergedShift: 8, sweepsShift: 16 } as const;

/** A saved time that lies `distance` ahead of a streak's start. Its values go to `offset`. */
export const SAVE = offsets({ distance: 2, offset: 1 });

/** A request for one TERM of a step, or for its value at x. The answer goes to `offset`. */
export const REQUEST = offsets({ subject: 1, x: 2, term: 1, offset: 1 });

/** A request's `term` when it is for the value at x. */
export const INTERPOLATED = 0xff;
/** Its `term` when the whole state at x is to go to the spare bank. */
export const REWOUND = 0xfe;
/**
 * Its `term` when it is about one state, whose index is added to this: for its value at x, or to
 * give it x as a value that does or does not rest on its old one.
 */
export const ONE_STATE = { read: 1 << 16, changed: 2 << 16, replaced: 3 << 16 } as const;

/** The header of a load: `length` words, from `words` on, go to a slot from its word `first` on. */
export const LOAD = offsets({ slot: 1, first: 1, length: 1, words: 1 });

/** A slot gets at most one load of each kind in a round. */
export const LOAD_KIND = offsets({ start: 1, ofMember: 1, ofPiece: 1 });

/**
 * `results` has one of these for each attempt, then each attempt's watched states, the outputs and
 * the seal. The fields are Report's.
 */
export const REPORT = offsets({
  status: 1,
  rate: 1,
  error: 1,
  highDifference: 1,
  lowDifference: 1,
  speed: 1,
  startStiffness: 1,
  pivotGrowth: 1,
  pivotCancellation: 1,
  roundingError: 1,
});

/** The bytes of a report's `status`, which has the ending in its lowest. */
export const STATUS = { mask: 0xff, breachShift: 8, sweepsShift: 16 } as const;

/** What `factor` leaves as a report's `status` for `step`, if it has succeeded. It is no Ending. */
export const FACTORISED = 0xff;

/** What is read back of one watched state. The differences are reals. */
export const WATCHED = offsets({ state: 2, atol: 1, differences: 0 });

/** A slot has its states' traits packed in whole numbers that f32 holds exactly. */
export const TRAIT_WORD = { bits: 2, states: 8 } as const;
