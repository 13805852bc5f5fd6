import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import { findBrowsers } from "../../src/node/browsers.js";
import { mayHaveHardware } from "../../src/node/gpu.js";
import { findSwiftShader } from "../../src/node/swiftshader.js";
import { root } from "../support/paths.js";

const folder = realpathSync(mkdtempSync(join(tmpdir(), "blendode-")));
const script = join(root, "test/node/gpu.script.ts");

afterEach(() => void vi.unstubAllEnvs());
afterAll(() => rmSync(folder, { recursive: true }));

function touch(path: string): string {
  const file = join(folder, path);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, "");
  return file;
}

function node(...args: string[]) {
  const env = { ...process.env, NODE_PATH: undefined };
  // The limit only turns a process that never exits into a failure.
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: root,
    env,
    encoding: "utf8",
    timeout: 120_000,
  });
  return { status, stderr, printed: stdout && JSON.parse(stdout) };
}

/** What the system's own Vulkan drivers and layers print as they load. We have no say in it. */
const DRIVER_MESSAGES = [
  /^error: XDG_RUNTIME_DIR /,
  /^(MESA|MESA-[A-Z]+|TU|libEGL warning|amdgpu): /,
  /^WARNING: \w+ is not a conformant vulkan implementation/i,
];

const withoutDriverMessages = (stderr: string): string =>
  stderr
    .split("\n")
    .filter((line) => !DRIVER_MESSAGES.some((message) => message.test(line)))
    .join("\n");

describe("findGpu", () => {
  test("a script that used the GPU ends by itself, silently and with its own exit code", () => {
    const { VK_ICD_FILENAMES: drivers, NODEVICE_SELECT: layer } = process.env;
    const { status, stderr, printed } = node("--expose-gc", "--import", "tsx", script);
    expect(printed).toEqual({ works: true, softwareRefused: true, drivers, layer });
    expect(status).toBe(3);
    // Without hardware the system's drivers are not loaded, so nothing at all may be printed.
    expect(mayHaveHardware() ? withoutDriverMessages(stderr) : stderr).toBe("");
  });

  test.runIf(process.platform === "linux").each(["VK_ICD_FILENAMES", "VK_DRIVER_FILES"])(
    "a driver that is chosen with %s is used, and no other takes its place",
    (setting) => {
      vi.stubEnv(setting, join(findSwiftShader()!, "vk_swiftshader_icd.json"));
      expect(node("--import", "tsx", script).printed).toMatchObject({ works: true });
      const absent = join(folder, "absent.json");
      vi.stubEnv(setting, absent);
      expect(node("--import", "tsx", script).printed.advice).toContain(`${setting}=${absent}`);
    },
  );

  test("only the drivers' own messages are excused", () => {
    const fromDrivers = [
      "error: XDG_RUNTIME_DIR is invalid or not set in the environment.\n",
      "WARNING: lavapipe is not a conformant vulkan implementation, testing use only.\n",
    ];
    const ours = "Warning: Couldn't load Vulkan.\n(node:1) Warning: a listener leaked\n";
    expect(withoutDriverMessages(fromDrivers.join("") + ours)).toBe(ours);
  });

  test("without the webgpu package, it says how to add it", () => {
    const outfile = join(folder, "script.mjs");
    buildSync({
      entryPoints: [script],
      outfile,
      bundle: true,
      platform: "node",
      format: "esm",
      external: ["webgpu"],
    });
    expect(node(outfile).printed.advice).toMatch(/optional webgpu package.*npm install webgpu/);
  });
});

describe("the search for a browser", () => {
  function stubSearch(setting: string, path = ""): void {
    vi.stubEnv("BLENDODE_BROWSER", setting);
    vi.stubEnv("PUPPETEER_EXECUTABLE_PATH", "");
    vi.stubEnv("PUPPETEER_CACHE_DIR", join(folder, "cache"));
    vi.stubEnv("PATH", path);
  }

  test("starts on PATH and ends in puppeteer's cache", () => {
    const command = touch("bin/google-chrome");
    const downloaded = touch("cache/chrome/linux-1/chrome-linux64/chrome");
    stubSearch("", dirname(command));
    expect([findBrowsers().at(0), findBrowsers().at(-1)]).toEqual([command, downloaded]);
  });

  test("a setting rules out all others, even when it is wrong", () => {
    const chosen = touch("opt/browser");
    stubSearch(chosen, dirname(touch("bin/chromium")));
    expect(findBrowsers()).toEqual([chosen]);
    stubSearch(join(folder, "absent"), join(folder, "bin"));
    expect(findBrowsers()).toEqual([]);
  });

  test("finds the driver behind a distribution's launch script", () => {
    stubSearch(touch("usr/bin/chromium"));
    expect(findSwiftShader()).toBeUndefined();
    const manifest = touch("usr/lib/chromium/vk_swiftshader_icd.json");
    expect(findSwiftShader()).toBe(dirname(manifest));
  });
});
