/** How far the GPU goes by itself with `stepsPerRound`. */
export const STREAKS = {
  /**
   * The most steps in a round, whatever the option allows. More save next to no readbacks, but make
   * a round slow to stop, and members that end early wait for it. A judgement, and
   * all that a streak's counts have bits for.
   */
  mostSteps: 256,
  /**
   * Room in a streak for so many saved values for each of its steps. More make fewer rounds of a
   * run that saves densely, but take memory for every slot. A judgement.
   */
  valuesInStep: 64,
  /**
   * A streak is offered this many times the saved times that the one before passed. Fewer end it
   * early where steps grow, and more are read back unused. A judgement.
   */
  savesGrowth: 2,
  /**
   * A step shorter than this share of the piece so far is left to the controller, which counts time
   * more finely. The device's pairs then still hold three digits of the step.
   */
  shortestShare: 2 ** -36,
} as const;
