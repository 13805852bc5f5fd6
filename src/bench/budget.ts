/** A timer cannot wait for more milliseconds than this. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** The time that a measurement may still take. */
export class Budget {
  private readonly end: number;

  constructor(seconds: number) {
    this.end = performance.now() / 1000 + seconds;
  }

  /** In seconds. */
  get left(): number {
    return Math.max(0, this.end - performance.now() / 1000);
  }

  /** An even share for the next of so many parts. What one part leaves over goes to the rest. */
  share(parts: number): Budget {
    return new Budget(this.left / parts);
  }

  /** What `work` gives, or undefined if it had to be stopped for lack of time. */
  async within<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T | undefined> {
    const signal = AbortSignal.timeout(Math.min(Math.ceil(1000 * this.left), LONGEST_TIMEOUT));
    try {
      return await work(signal);
    } catch (error) {
      if (signal.aborted && error === signal.reason) return undefined;
      throw error;
    }
  }
}
