import { execFileSync } from "node:child_process";
import type { TestProject } from "vitest/node";
import { ensureBrowser } from "./install.js";
import { root } from "./paths.js";
import { startServer } from "./server.js";

declare module "vitest" {
  interface ProvidedContext {
    pageAddress: string;
  }
}

const embed = () =>
  execFileSync(process.execPath, ["scripts/embed.js"], { cwd: root, stdio: "inherit" });

/** Runs once before all test files. Chrome itself starts only when a test calls into the page. */
export default async function setup(project: TestProject): Promise<() => Promise<void>> {
  embed();
  ensureBrowser();
  const { callAddress, page, stop } = await startServer();
  project.provide("pageAddress", callAddress);
  project.onTestsRerun(async () => {
    embed();
    // In watch mode the page would keep the old modules.
    await page.close();
  });
  return stop;
}
