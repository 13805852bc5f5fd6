// Finds a GPU in Node, Bun or Deno, through Dawn. Without that, Deno's own WebGPU serves.
import {
  acquireDevice,
  describeFailedRequest,
  NO_HARDWARE,
  type GpuHandle,
} from "../backends/gpu/runtime/device.js";
import type { FoundGpu } from "../schedule/platform.js";
import { browserSetting, pathsIn } from "./browsers.js";
import {
  chosenDriver,
  findSwiftShader,
  preloadVulkan,
  settingsFor,
  withSwiftShader,
} from "./swiftshader.js";

type Dawn = Pick<typeof import("webgpu"), "create">;

/** The files through which Linux offers a GPU: Mesa's, NVIDIA's, WSL's, Mali's and Adreno's. */
const GPU_FILES = /^\/dev\/(dri\/renderD|nvidia\d|dxg|mali|kgsl)/;

const NO_PACKAGE =
  "In Node the GPU needs the optional webgpu package. Add it with: npm install webgpu";

/**
 * Dawn rounds timestamps to 66 µs, to keep a fine clock from web pages. On a fast card that is
 * longer than most kernels that `blendode bench` times.
 */
const DAWN_FLAGS = ["disable-dawn-features=timestamp_quantization"];

// Dawn shuts down when its instance is collected, under any device still in use, so the instances
// are held for good. An idle one does not keep the process alive.
let systemInstance: GPU | undefined;
let softwareInstance: Promise<GPU> | undefined;

/** Asking Dawn would do, but without a driver it prints a warning that cannot be turned off. */
export function mayHaveHardware(): boolean {
  if (process.platform !== "linux") return true;
  return ["/dev", "/dev/dri"].flatMap(pathsIn).some((path) => GPU_FILES.test(path));
}

async function loadDawn(): Promise<Dawn | { advice: string }> {
  try {
    return await import("webgpu");
  } catch (error) {
    const builtIn = globalThis.navigator?.gpu;
    if (builtIn) return { create: () => builtIn };
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ERR_MODULE_NOT_FOUND") return { advice: NO_PACKAGE };
    return {
      advice: `The webgpu package did not load (${message}). Reinstall it with: npm install webgpu`,
    };
  }
}

/** Dawn on the drivers that the system lists. */
function systemGpu(dawn: Dawn): GPU {
  systemInstance ??= dawn.create(DAWN_FLAGS);
  return systemInstance;
}

/** Dawn on a browser's SwiftShader, unless there is none or the user has chosen a driver. */
async function swiftShaderGpu(dawn: Dawn): Promise<GPU | undefined> {
  if (softwareInstance) return softwareInstance;
  const folder = findSwiftShader();
  if (!folder) return undefined;
  if (chosenDriver()) {
    // Their driver needs a loader too.
    preloadVulkan(folder);
    return undefined;
  }
  softwareInstance = withSwiftShader(folder, async () => {
    const gpu = dawn.create(DAWN_FLAGS);
    // An instance reads the list of drivers at its first request. If that fails, so will the next,
    // whose failure is reported.
    await acquireDevice(gpu, true).catch(() => undefined);
    return gpu;
  });
  return softwareInstance;
}

function noAdapterAdvice(): string {
  const chosen = chosenDriver();
  if (chosen)
    return (
      `The Vulkan driver that was chosen, with ${chosen}, offers no adapter that WebGPU can use. ` +
      "Choose another, or remove the setting."
    );
  const folder = findSwiftShader();
  // Some runtimes cannot pass a setting on to the loader once they have started.
  if (folder)
    return (
      `${NO_HARDWARE} Nor did the software driver start. ` +
      `Set VK_ICD_FILENAMES=${settingsFor(folder).VK_ICD_FILENAMES} before the program starts.`
    );
  const setting = browserSetting();
  const where = setting ? `with the browser ${setting}` : "on this machine";
  return (
    `${NO_HARDWARE} Nor is there a working software driver ${where}. ` +
    "Install Chromium or Chrome, which come with one, or set BLENDODE_BROWSER to the executable."
  );
}

/** A device on hardware, or else, if that is allowed, on a software driver. */
export async function findGpu(allowSoftware: boolean): Promise<FoundGpu> {
  const hardware = mayHaveHardware();
  if (!hardware && !allowSoftware) return { advice: NO_HARDWARE };
  const dawn = await loadDawn();
  if ("advice" in dawn) return dawn;

  let failure: string | undefined;
  async function deviceOn(gpu: GPU | undefined, software: boolean): Promise<GpuHandle | undefined> {
    try {
      return await acquireDevice(gpu, software);
    } catch (error) {
      failure ??= describeFailedRequest(error);
      return undefined;
    }
  }

  let handle = hardware ? await deviceOn(systemGpu(dawn), false) : undefined;
  if (allowSoftware) {
    handle ??= await deviceOn(await swiftShaderGpu(dawn), true);
    handle ??= await deviceOn(systemGpu(dawn), true);
  }
  if (!handle) return { advice: failure ?? (allowSoftware ? noAdapterAdvice() : NO_HARDWARE) };
  if (!failure) return { handle };
  return { handle: { ...handle, note: `${failure} The run used ${handle.adapter.name}.` } };
}
