// The safeguards that are derived from a model's equations. docs/safeguards.md describes them.

/** The search for states that can grow back, which runs once for a model. */
export const REGROWTH = {
  /**
   * The Jacobian is looked at in so many points. A cycle of n states shows in about one of 2ⁿ⁺³, so
   * fewer miss long cycles, and more delay the first run. A judgement: enough for cycles of six.
   */
  mostPoints: 2048,
  /** But they take no more than so many operations in all, or about 20 ms. A judgement. */
  mostWork: 500_000,
  /**
   * Parameters, and at half of the points the states, lie within so many decades of their defaults.
   * Fewer miss growth that an ensemble's members have, and more hide it behind one dominant term. A
   * judgement.
   */
  nearDecades: 3,
  /** At the other points, since a state that starts at zero may have any scale. A judgement. */
  farDecades: 25,
  /** Each state that is found is tried at so many more, to see if it can run out. A judgement. */
  pointsForRunningOut: 8,
  /** Passes over the Jacobian in the search for cycles, each of which follows one link or more. */
  passes: 12,
} as const;

/** How narrow features are kept from falling between nodes. Distances count e-folds. */
export const FEATURES = {
  /**
   * Within a step a feature may come this much nearer than at any node, so a node sees an eighth
   * of its height. Less cuts steps that the error control would have judged well, and more shows it
   * too little of a pulse. A judgement.
   */
  mostHidden: 2,
  /** Beyond this it counts for nothing: e⁻⁵⁰ is far below any tolerance. */
  farthest: 50,
  /** The search for a peak between two nodes stops after so many bisections. A judgement. */
  mostBisections: 200,
  /**
   * A step that is aimed at a place is at most this share of the one that passed it. It must be
   * below 1 / STEP_SIZE.stretch, or the same step could be planned again.
   */
  longestAim: 0.9,
} as const;

/** How tolerances are tightened where the equations change their nature within one tolerance. */
export const STRICTNESS = {
  /**
   * Across the tolerance, a divisor or a feature may change by this many e-folds. With more, the
   * Jacobian says nothing of the states that the sweeps still have to reach, and they seem to have
   * converged. Less takes more steps in such places.
   */
  mostChange: 0.25,
  /** A feature is looked at from this distance on, where it has 1e-5 of its height. A judgement. */
  nearest: 12,
  /**
   * A sliding member's layer is one tolerance thick, and its place in that must be known. A
   * judgement.
   */
  whenSliding: 1 / 16,
  /**
   * The errors of events' times add up from firing to firing, and grow where a condition is met at
   * a shallow angle. So a model with such events keeps to this share throughout. A judgement.
   */
  withEvents: 1 / 4,
  /** The tolerances are tightened in factors of this. */
  factor: 4,
  /**
   * But not below this share, nor below so many roundoffs. What cannot be resolved even so is left
   * to the error control. A judgement.
   */
  least: 1e-6,
  leastRoundoffs: 16,
} as const;

/** Where a root becomes a straight line, once its base has come within its tolerance of zero. */
export const ROOTS = {
  /**
   * As a share of the range that the tolerances leave the base. Lower leaves the sweeps a slope
   * that they cannot follow, and higher changes the equations by more. A judgement.
   */
  floor: 0.25,
  /** The floor follows a tolerance that has risen by this factor. Each change is an upload. */
  leastRise: 4,
} as const;

/** How conditions on states are located, and when a member slides along one. */
export const CONDITIONS = {
  /**
   * A step whose condition changes within this share of its length is tried again, shorter. Its
   * polynomial is no more exact there than at its end, where the state may be far larger. Higher
   * repeats more steps. A judgement.
   */
  earliestCut: 0.02,
  /** Within this share, the change is taken to lie at the step's start. */
  atStart: 1e-12,
  /**
   * A member slides once a condition has changed so often without clearing its tolerance. Two
   * changes are a narrow window, and a third may be the start's.
   */
  changesBeforeSliding: 4,
  /**
   * After each round of so many changes that have not settled it, its pace is looked at. It fails
   * if it would need more than so many further rounds. More only delay that. A judgement.
   */
  mostChanges: 100,
  mostRoundsLeft: 1000,
  /** Sliding counts as settled after so many steps in one piece. A judgement. */
  settledSteps: 8,
  /**
   * After so many attempts in a row that are not finite, the conditions are evaluated as written,
   * since one may guard a logarithm or a division. One such attempt can be a wild first guess.
   */
  notFiniteBeforeUnlocking: 2,
} as const;

export const EVENTS = {
  /**
   * A step whose condition changes before this share of it is tried once more, to end so far past
   * the change. Measured on a leaky neuron: its spikes' times get ten times as exact, for a fifth
   * more steps. The two values are judgements.
   */
  nearEnd: 0.95,
  aimPast: 1.01,
  /**
   * Firings that one time's events may set off. Fewer end a long cascade that would have ended. A
   * judgement.
   */
  mostSetOff: 1000,
  /**
   * Two firings on one condition within this share of their time have piled up. Less leaves their
   * interval too few digits to step through, and more ends a member that is only quick. A
   * judgement.
   */
  leastInterval: 2 ** -44,
} as const;
