import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const MINUTE = 60_000;
const SLOW = "test/**/*.slow.test.ts";

/**
 * Calls into the page take turns, so a limit has to cover the wait for other files' kernels to
 * compile.
 */
const timeouts = (limit: number) => ({ testTimeout: limit, hookTimeout: limit });

export default defineConfig({
  test: {
    globalSetup: "test/support/setup.ts",
    projects: [
      // Child processes, because Dawn reads the real environment, which a worker thread cannot
      // change.
      {
        test: {
          name: "quick",
          pool: "forks",
          // Two even on two cores, since a file that waits for the page leaves one idle.
          maxWorkers: Math.max(2, availableParallelism() - 1),
          include: ["test/**/*.test.ts"],
          exclude: [SLOW],
          ...timeouts(5 * MINUTE),
        },
      },
      {
        test: {
          name: "slow",
          sequence: { groupOrder: 1 },
          pool: "forks",
          include: [SLOW],
          ...timeouts(60 * MINUTE),
        },
      },
    ],
  },
});
