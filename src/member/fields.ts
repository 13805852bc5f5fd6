// All that is known of a member between two visits to its slot, apart from the vectors that the
// back end holds. A new member starts with 0 or false in each field.
//
// scripts/slot-rows.js turns these lists into the class that state.ts extends, and works out the
// offsets. So a new field needs one line here, and then `npm run embed`.

/** What every step needs. They lie apart from the rest, so that a round reads little memory. */
export const ROUTINE_FIELDS = {
  // Its place in the rounds (schedule/).
  outcome: "outcome",
  /** Whether a report is due. */
  attempting: "flag",
  /** While `elapsed` is below this, it needs nothing but its next step. */
  quietUntil: "real",

  // Its place in time (timeline/).
  /** 1 or −1. Lengths of time are positive, whichever way it runs. */
  direction: "integer",
  pieceStart: "real",
  pieceEnd: "real",
  pieceLength: "real",
  /** Time since the piece's start. Counting from there resolves a fast transient, however late. */
  elapsed: "real",

  // The step to try next, or being tried (step/).
  schemeIndex: "integer",
  length: "real",
  /** The spacing of its nodes, with the direction's sign, and the widest that it may be. */
  spacing: "real",
  widestSpacing: "real",
  expectedRate: "real",

  // What lies inside its steps (watch/).
  /** The share of its tolerances that it is held to, where the equations need less than all. */
  strictness: "real",
  /** Whether its piece has a feature in time that could hide between nodes. */
  hasNarrowFeature: "flag",

  // The last accepted step (step/).
  bank: "integer",
  historyIndex: "integer",
  historyH: "real",
  /** What a trend is taken from: that step's scheme, log₂ of its error, and its length. */
  trendScheme: "integer",
  trendError: "real",
  trendLength: "real",
  /** Whether it is taken to stay as it is for the rest of its piece. */
  isAtRest: "flag",

  // Signs of trouble (step/).
  rejectionsInRow: "integer",
  /** What the last rejection ran into, as the outcome if no step gets past it; else `Running`. */
  obstacle: "outcome",
  /** See `Plan`. */
  leavesNegatives: "flag",
  /** Recent attempts that were lost to bad pivots. */
  pivotFaults: "integer",
  /** The error that rounding has lately been estimated to leave, in units of the tolerance. */
  roundingError: "real",

  // Its work so far (step/).
  attempts: "integer",
  accepted: "integer",
} as const;

export const OTHER_FIELDS = {
  // Its place in the rounds (schedule/).
  occupied: "flag",
  /** The attempts that the device may judge by itself in this round. */
  streakAllowance: "integer",
  /** What `saved` was when its last streak began. */
  savedBeforeStreak: "integer",
  /** Its index in the ensemble. */
  index: "integer",
  /** In a live ensemble: whether it is to go on from a history that it brought. */
  resuming: "flag",
  /** In a live ensemble: whether its last step has been asked for. */
  historyRequested: "flag",

  // Its place in time (timeline/).
  spanStart: "real",
  spanEnd: "real",
  /** Pieces passed over as too short to step through. */
  slivers: "integer",
  /** Saved times already taken care of. */
  saved: "integer",
  /** How far the events at the end of its piece have come: see `EventStage`. */
  eventStage: "integer",
  /** Whether any has fired, and one more than the index of one that has stopped it, or 0. */
  hasFired: "flag",
  stoppedBy: "integer",

  // What lies inside its steps (watch/).
  /** Whether the last attempt was shortened because a condition changed early in it. */
  changedEarly: "flag",
  /** Whether it was shortened to end just past an event. */
  isAimed: "flag",
  /** How often in a row a divisor's zero has proved to be a pole. */
  polesInRow: "integer",
  /** Whether a mode has changed within the piece, and the back end has yet to be told. */
  hasNewModes: "flag",
  /** Its time when a condition last made it look at its headway. */
  chatteredAt: "real",
  /** How far its last step reached past the place at which a condition cut it short. */
  overshoot: "real",
  /** One more than the index in `Borders.names` of the last condition that it slid along, or 0. */
  slidAlong: "integer",

  // Signs of trouble (step/).
  /** How far its last step moved in a unit of time, in units of the tolerance. Only in f64. */
  pace: "real",
  /** The index in `Borders.names` of the part of the model that is to blame, where one is. */
  culprit: "integer",
  /** Its time at the last check of its headway. */
  lastCheckedAt: "real",

  // Its work so far (step/).
  rejected: "integer",
  acceptedBeforePiece: "integer",
  /** The vectors that the estimates of error did without, since the sweeps had not converged. */
  unestimated: "integer",
} as const;
