import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";

const COMMANDS = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome",
  "chrome.exe",
];

const USUAL_PLACES = [
  "/usr/lib/chromium/chromium",
  "/usr/lib64/chromium-browser/chromium-browser",
  "/opt/google/chrome/chrome",
  "/snap/chromium/current/usr/lib/chromium-browser/chrome",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
];

const DOWNLOADED_NAMES = [
  "chrome",
  "chrome.exe",
  "Google Chrome for Testing.app/Contents/MacOS/Google Chrome for Testing",
];

/** The paths in a folder; none if it is missing or cannot be read. */
export function pathsIn(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** Puppeteer keeps its downloads in chrome/VERSION/PLATFORM/. */
function downloaded(): string[] {
  const cache = process.env.PUPPETEER_CACHE_DIR || join(homedir(), ".cache", "puppeteer");
  const folders = pathsIn(join(cache, "chrome")).reverse().flatMap(pathsIn);
  return folders.flatMap((folder) => DOWNLOADED_NAMES.map((name) => join(folder, name)));
}

/** The files of this name in the folders of PATH. */
export function findOnPath(command: string): string[] {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, command)).filter((path) => existsSync(path));
}

/** The browser that the user has chosen, if any: a path, or a command on PATH. */
export function browserSetting(): string | undefined {
  return process.env.BLENDODE_BROWSER || process.env.PUPPETEER_EXECUTABLE_PATH || undefined;
}

/** The executables of Chromium and Chrome here, best first. A setting rules out all others. */
export function findBrowsers(): string[] {
  const setting = browserSetting();
  const candidates = setting
    ? [setting, ...findOnPath(setting)]
    : [...COMMANDS.flatMap(findOnPath), ...USUAL_PLACES, ...downloaded()];
  return candidates.filter((path) => existsSync(path));
}
