import type { Browser } from "puppeteer";
import { findOnPath } from "../../src/node/browsers.js";
import { withSoftwareDriver } from "./driver.js";

const PREFERENCES = {
  "dom.webgpu.enabled": true,
  "gfx.webgpu.ignore-blocklist": true,
  ...(process.platform === "linux" && { "dom.webgpu.wgpu-backend": "vulkan" }),

  // It is to reach nothing but the tests' own server, whose address needs no look-up.
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.proxy.type": 0,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "dom.push.connection.enabled": false,
  "toolkit.telemetry.enabled": false,
  "toolkit.telemetry.unified": false,
  "datareporting.healthreport.uploadEnabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "datareporting.usage.uploadEnabled": false,
  "app.normandy.enabled": false,
  "app.update.auto": false,
  "app.update.disabledForTesting": true,
  "extensions.update.enabled": false,
  "extensions.systemAddon.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "browser.region.update.enabled": false,
};

export async function launchFirefox(): Promise<Browser> {
  const [found] = ["firefox-esr", "firefox"].flatMap(findOnPath);
  const executablePath = process.env.BLENDODE_FIREFOX || found;
  if (!executablePath)
    throw new Error(
      "Firefox was not found. Install it, or set BLENDODE_FIREFOX to its executable.",
    );
  const { launch } = await import("puppeteer");
  return launch({
    browser: "firefox",
    executablePath,
    headless: true,
    protocolTimeout: 0,
    timeout: 120_000,
    env: withSoftwareDriver(),
    extraPrefsFirefox: PREFERENCES,
  });
}
