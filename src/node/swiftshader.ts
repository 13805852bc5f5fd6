import { existsSync, realpathSync } from "node:fs";
import { constants } from "node:os";
import { basename, dirname, join } from "node:path";
import { findBrowsers } from "./browsers.js";

const MANIFEST = "vk_swiftshader_icd.json";

/** Linux's flag that keeps a library loaded after it is closed. Node has no name for it. */
const RTLD_NODELETE = 0x1000;

/** The folder that holds SwiftShader, the software Vulkan driver of Chromium and Chrome. */
export function findSwiftShader(): string | undefined {
  const folders = findBrowsers().flatMap((browser) => {
    const file = realpathSync(browser);
    // A distribution's bin/NAME is a script, and the browser itself is in lib/NAME.
    return [
      dirname(file),
      ...["lib", "lib64"].map((lib) => join(dirname(file), "..", lib, basename(file))),
    ];
  });
  return folders.find((folder) => existsSync(join(folder, MANIFEST)));
}

/**
 * Dawn opens libvulkan.so.1 by name, and a machine without a GPU seldom has one. A copy that is
 * already loaded answers to the name.
 */
function preloadVulkan(folder: string): void {
  try {
    process.dlopen(
      { exports: {} },
      join(folder, "libvulkan.so.1"),
      constants.dlopen.RTLD_LAZY | RTLD_NODELETE,
    );
  } catch {
    // It always throws, as the library is no Node addon. If the file was missing, the system's own
    // loader may still serve.
  }
}

/** The settings under which the Vulkan loader uses SwiftShader and nothing else. */
function settingsFor(folder: string): Record<string, string> {
  const manifest = join(folder, MANIFEST);
  return {
    // The list of drivers, under its old name and its new one.
    VK_ICD_FILENAMES: manifest,
    VK_DRIVER_FILES: manifest,
    // Mesa installs a layer that sorts the devices of any driver. It looks for a display to do so,
    // and complains on standard error where there is none.
    NODEVICE_SELECT: "1",
  };
}

/**
 * Runs `start` with SwiftShader as the only Vulkan driver, and then restores the environment that
 * child processes inherit.
 */
export async function withSwiftShader<T>(folder: string, start: () => Promise<T>): Promise<T> {
  if (process.platform === "linux") preloadVulkan(folder);
  const settings = settingsFor(folder);
  const before = Object.keys(settings).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, settings);
  try {
    return await start();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}
