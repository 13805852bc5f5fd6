import { existsSync, realpathSync } from "node:fs";
import { constants } from "node:os";
import { basename, dirname, join } from "node:path";
import { findBrowsers } from "./browsers.js";
import { withEnvironment } from "./environment.js";

const MANIFEST = "vk_swiftshader_icd.json";

/** Linux's flag that keeps a library loaded after it is closed. Node has no name for it. */
const RTLD_NODELETE = 0x1000;

/** The settings by which a user chooses among Vulkan's drivers, by falling precedence. */
const DRIVER_SETTINGS = [
  "VK_DRIVER_FILES",
  "VK_ICD_FILENAMES",
  "VK_ADD_DRIVER_FILES",
  "VK_LOADER_DRIVERS_SELECT",
];

/** The user's choice of a Vulkan driver, as NAME=value, if they have made one. */
export function chosenDriver(): string | undefined {
  const name = DRIVER_SETTINGS.find((setting) => process.env[setting]);
  return name && `${name}=${process.env[name]}`;
}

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
export function preloadVulkan(folder: string): void {
  if (process.platform !== "linux") return;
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
export function settingsFor(folder: string): Record<string, string> {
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

/** Runs `start` with SwiftShader as the only Vulkan driver. */
export function withSwiftShader<T>(folder: string, start: () => Promise<T>): Promise<T> {
  preloadVulkan(folder);
  return withEnvironment(settingsFor(folder), start);
}
