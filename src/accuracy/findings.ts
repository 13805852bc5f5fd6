// What the audit found, in a form that adds up over the parts of an ensemble.

/** Members are given by their index in the whole ensemble, ascending. */
export interface Audit {
  /** The members that were solved again, in f64 and at tighter tolerances. */
  readonly members: readonly number[];
  /** The fewest significant digits on which the result of one of them agreed with its check. */
  readonly digits: number;
  /** False if the device was found wrong, or a member is unsettled. */
  readonly passed: boolean;
  /** Those whose first result was not good enough, and was replaced by a tighter run's. */
  readonly tightened: readonly number[];
  /** Those on which no two runs agreed. They keep their first values. */
  readonly unsettled: readonly number[];
  /**
   * Whether the GPU was wrong where the CPU, at the same settings, was right. Its members were then
   * solved again higher up, or given the status `audit`.
   */
  readonly deviceFailed: boolean;
}

/** `a` is for the earlier members. */
export function mergeAudits(a: Audit | undefined, b: Audit | undefined): Audit | undefined {
  if (!a || !b) return a ?? b;
  return {
    members: a.members.concat(b.members),
    digits: Math.min(a.digits, b.digits),
    passed: a.passed && b.passed,
    tightened: a.tightened.concat(b.tightened),
    unsettled: a.unsettled.concat(b.unsettled),
    deviceFailed: a.deviceFailed || b.deviceFailed,
  };
}
