const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Runs `cleanUp` if a signal ends the process, which still ends by that signal. Returns the
 * function that cancels this.
 */
export function beforeStopping(cleanUp: () => void): () => void {
  const cancel = (): void => STOP_SIGNALS.forEach((signal) => process.off(signal, stop));
  const stop = (signal: NodeJS.Signals): void => {
    cleanUp();
    cancel();
    process.kill(process.pid, signal);
  };
  STOP_SIGNALS.forEach((signal) => process.on(signal, stop));
  return cancel;
}
