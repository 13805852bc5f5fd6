import type { Browser } from "puppeteer";
import { findBrowsers } from "../../src/node/browsers.js";
import { missingBrowserAdvice } from "./install.js";

const FLAGS = [
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  // On a busy machine a software adapter can compile for longer than the watchdog waits.
  "--disable-gpu-watchdog",
  // Chrome's sandbox refuses to run as root.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

export const WITH_WEBGPU = ["--enable-unsafe-webgpu"];
export const WITHOUT_WEBGPU = ["--disable-gpu"];
/** Without these, headless Chrome destroys a device as soon as it draws to a canvas. */
export const WITH_CANVAS = [
  ...WITH_WEBGPU,
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
];

export async function launchChrome(gpuFlags: readonly string[] = WITH_WEBGPU): Promise<Browser> {
  const [executablePath] = findBrowsers();
  if (!executablePath) throw new Error(missingBrowserAdvice());
  const { launch } = await import("puppeteer");
  // Over a pipe, Chrome ends with this process however that ends. The tests' own limits replace the
  // protocol's.
  return launch({
    executablePath,
    headless: true,
    pipe: true,
    protocolTimeout: 0,
    timeout: 120_000,
    args: [...FLAGS, ...gpuFlags],
  });
}
