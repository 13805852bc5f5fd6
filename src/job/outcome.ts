/** How a member's run on one rung ended. outcome-messages.ts explains each. */
export const Outcome = {
  Running: 0,
  Ok: 1,
  BadInput: 2,
  NotFinite: 3,
  StepTooSmall: 4,
  MaxSteps: 5,
  Diverged: 6,
  SmallPivots: 7,
  Cancellation: 8,
  Rounding: 9,
  OutOfRange: 10,
  ToleranceTooTight: 11,
  OrderTooHigh: 12,
  Stalled: 13,
  FailedAudit: 14,
  Device: 15,
  Unkeepable: 16,
  BadOutput: 17,
} as const;
export type Outcome = (typeof Outcome)[keyof typeof Outcome];
