export const ExitStatus = {
  ok: 0,
  /** The results were written, but some member is not ok. */
  memberFailed: 1,
  badInput: 2,
  /**
   * A fault of ours or of the machine. Node's own status for it is 1, which would promise results.
   */
  crashed: 3,
} as const;
