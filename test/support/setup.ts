import { execFileSync } from "node:child_process";
import type { TestProject } from "vitest/node";
import type { HOSTS } from "./hosts.js";
import { ensureBrowser } from "./install.js";
import { root } from "./paths.js";
import { startServer } from "./server.js";

declare module "vitest" {
  interface ProvidedContext {
    pageAddress: string;
    host: keyof typeof HOSTS;
  }
}

const embed = () =>
  execFileSync(process.execPath, ["scripts/embed.js"], { cwd: root, stdio: "inherit" });

/** Runs once before all test files. A host starts only when a test calls into its page. */
export default async function setup(project: TestProject): Promise<() => Promise<void>> {
  embed();
  ensureBrowser();
  const { callAddress, closePages, stop } = await startServer();
  project.provide("pageAddress", callAddress);
  project.onTestsRerun(async () => {
    embed();
    // In watch mode the page would keep the old modules.
    await closePages();
  });
  return stop;
}
