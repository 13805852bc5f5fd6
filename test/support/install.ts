import { spawnSync } from "node:child_process";
import { browserSetting, findBrowsers } from "../../src/node/browsers.js";
import { root } from "./paths.js";

function succeeds(...[command, ...args]: string[]): boolean {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  return (
    spawnSync(command, args, {
      cwd: root,
      env,
      stdio: ["ignore", "ignore", "inherit"],
      shell: process.platform === "win32",
    }).status === 0
  );
}

function installWithApt(): void {
  // With -n, sudo fails where it would ask for a password.
  const apt = [
    ...(process.getuid?.() === 0 ? [] : ["sudo", "-n"]),
    "apt-get",
    "-o",
    "DPkg::Lock::Timeout=300",
  ];
  if (succeeds(...apt, "update"))
    succeeds(...apt, "install", "--yes", "--no-install-recommends", "chromium");
}

/**
 * Installs a browser if there is none and none was chosen. A failure is left for the tests that
 * need one to report.
 */
export function ensureBrowser(): void {
  const missing = () => findBrowsers().length === 0;
  if (browserSetting() || !missing()) return;
  console.warn("The GPU tests need Chromium or Chrome. Installing one.");
  if (process.platform === "linux") installWithApt();
  if (missing()) succeeds("npx", "--no", "puppeteer", "browsers", "install", "chrome");
}

export function missingBrowserAdvice(): string {
  const setting = browserSetting();
  const problem = setting
    ? `The chosen browser, ${setting}, does not exist.`
    : "No browser was found, and none could be installed.";
  return `${problem} Set BLENDODE_BROWSER to the executable of Chromium or Chrome.`;
}
