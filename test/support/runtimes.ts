import { findOnPath } from "../../src/node/browsers.js";

/** Neither is to look for updates or report a crash. */
export const OFFLINE = { DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };

/** The executable of Deno or Bun. */
export function findRuntime(name: "deno" | "bun"): string {
  const [found] = findOnPath(name);
  if (found) return found;
  throw new Error(`${name} is not on the PATH. Add it with: npm run install:runtimes`);
}
