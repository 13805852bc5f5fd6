import { spawnSync } from "node:child_process";

/**
 * Namespaces take root on Linux. Continuous integration has both, so there a check that needs them
 * fails rather than being skipped.
 */
export const canUnshare =
  process.env.CI === "true" || spawnSync("unshare", ["--net", "--mount", "true"]).status === 0;
