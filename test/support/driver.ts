import { findSwiftShader, settingsFor } from "../../src/node/swiftshader.js";
import { missingBrowserAdvice } from "./install.js";

/**
 * The environment for a program that has no software driver of its own. On Linux it gets
 * Chromium's, so that it runs on the same driver as the other tests do.
 */
export function withSoftwareDriver(): NodeJS.ProcessEnv {
  if (process.platform !== "linux") return process.env;
  const folder = findSwiftShader();
  if (!folder) throw new Error(missingBrowserAdvice());
  return { ...process.env, ...settingsFor(folder) };
}
