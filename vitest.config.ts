import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const MINUTE = 60_000;
const SLOW = "test/**/*.slow.test.ts";
const LONG = "test/**/*.long.test.ts";
/** Two even on two cores, since a file that waits for the page leaves one idle. */
const WORKERS = Math.max(2, availableParallelism() - 1);

/**
 * Calls into the page take turns, so a limit has to cover the wait for other files' kernels to
 * compile.
 */
const timeouts = (limit: number) => ({ testTimeout: limit, hookTimeout: limit });

/** The files with tests that are written once for both back ends. */
const ON_BOTH_BACK_ENDS = readdirSync("test", { recursive: true, encoding: "utf8" })
  .map((path) => `test/${path.replaceAll("\\", "/")}`)
  .filter((path) => /(?<!\.slow|\.long)\.test\.ts$/.test(path))
  .filter((path) => /\.each\((BACK_ENDS|PLACES)\)/.test(readFileSync(path, "utf8")));

/** With those, the tests of the other readbacks, and of a lost device. */
const SHARED_BEHAVIOUR = [
  ...ON_BOTH_BACK_ENDS,
  "test/api/own-device.test.ts",
  "test/uq/summary.test.ts",
  "test/backends/gpu/device.test.ts",
];

/** Those of their tests that use the GPU, in another implementation of WebGPU. */
const behaviourIn = (host: "firefox" | "deno") => ({
  test: {
    name: host,
    provide: { host },
    sequence: { groupOrder: 2 },
    pool: "forks",
    // All files at once, so that Firefox works while Deno sleeps, as it does in each readback.
    maxWorkers: 2 * SHARED_BEHAVIOUR.length,
    include: SHARED_BEHAVIOUR,
    testNamePattern: /on the GPU|the device summarises|until it is destroyed/,
    ...timeouts(15 * MINUTE),
  },
});

const slowerTests = (name: string, files: string) => ({
  test: {
    name,
    provide: { host: "chrome" as const },
    sequence: { groupOrder: 1 },
    pool: "forks",
    maxWorkers: WORKERS,
    include: [files],
    ...timeouts(60 * MINUTE),
  },
});

export default defineConfig({
  test: {
    globalSetup: "test/support/setup.ts",
    projects: [
      // Child processes, because Dawn reads the real environment, which a worker thread cannot
      // change.
      {
        test: {
          name: "quick",
          provide: { host: "chrome" },
          pool: "forks",
          maxWorkers: WORKERS,
          include: ["test/**/*.test.ts"],
          exclude: [SLOW, LONG],
          ...timeouts(5 * MINUTE),
        },
      },
      slowerTests("slow", SLOW),
      slowerTests("long", LONG),
      behaviourIn("firefox"),
      behaviourIn("deno"),
    ],
  },
});
