// Shows the progress of a run on standard error.
import { SingleBar } from "cli-progress";
import type { Progress } from "../api/types.js";
import { formatCount, plural } from "../uq/wording.js";
import { formatSeconds, printMessage } from "./terminal.js";

export interface ProgressDisplay {
  update(progress: Progress): void;
  stop(): void;
}

/** A log gets a line at each quarter of the run. */
const LOG_STEPS = 4;

/** A run that is over sooner needs no progress in its log. */
const LOG_AFTER_SECONDS = 2;

/** The rate over a shorter time says too little about the time left. */
const ESTIMATE_AFTER_SECONDS = 2;

function stopwatch(): () => number {
  const start = performance.now();
  return () => (performance.now() - start) / 1000;
}

function describe({ phase, finished, total, fraction }: Progress): string {
  if (phase !== "solving") return phase;
  const percent = Math.floor(100 * fraction);
  return `solving ${percent}%, ${formatCount(finished)} of ${plural(total, "member")} done`;
}

function barDisplay(): ProgressDisplay {
  // With the cursor shown and wrapping left on, Ctrl-C has nothing to restore, so it needs no
  // handler and never waits.
  const bar = new SingleBar({
    format: "[{bar}] {text}",
    barsize: 20,
    linewrap: true,
    hideCursor: false,
    clearOnComplete: true,
  });
  let phase: Progress["phase"] | undefined;
  let secondsSolving: (() => number) | undefined;
  return {
    update(progress) {
      let text = describe(progress);
      if (progress.phase === "solving") {
        secondsSolving ??= stopwatch();
        const seconds = secondsSolving();
        if (seconds > ESTIMATE_AFTER_SECONDS && progress.fraction > 0)
          text += `, ${formatSeconds(seconds / progress.fraction - seconds, 0)} left`;
      }
      if (phase === undefined) bar.start(1, progress.fraction, { text });
      else bar.update(progress.fraction, { text });
      // Compiling can hold the thread, and with it the bar's timer.
      if (progress.phase !== phase) bar.render();
      phase = progress.phase;
    },
    stop: () => bar.stop(),
  };
}

function logDisplay(): ProgressDisplay {
  const elapsed = stopwatch();
  const logged = new Set<string | number>();
  return {
    update(progress) {
      const milestone =
        progress.phase === "solving" ? Math.floor(LOG_STEPS * progress.fraction) : progress.phase;
      if (logged.has(milestone) || milestone === LOG_STEPS || elapsed() < LOG_AFTER_SECONDS) return;
      logged.add(milestone);
      printMessage(`${formatSeconds(elapsed(), 0)}: ${describe(progress)}`);
    },
    stop() {},
  };
}

/** A bar on a terminal, and a few plain lines anywhere else. */
export function progressDisplay(): ProgressDisplay {
  return process.stderr.isTTY && process.env.TERM !== "dumb" ? barDisplay() : logDisplay();
}
