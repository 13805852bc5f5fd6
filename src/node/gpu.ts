import { acquireDevice, type GpuHandle } from "../backends/gpu/runtime/device.js";
import { browserSetting, pathsIn } from "./browsers.js";
import { findSwiftShader, withSwiftShader } from "./swiftshader.js";

type Dawn = typeof import("webgpu");

/** The files through which Linux offers a GPU: Mesa's, NVIDIA's, WSL's, and those of Mali and Adreno. */
const GPU_FILES = /^\/dev\/(dri\/renderD|nvidia\d|dxg|mali|kgsl)/;

const NO_HARDWARE = "No hardware GPU was found.";

// Dawn shuts down when its instance is collected, under any device still in use, so the instances are kept for good.
// An idle one does not keep the process alive.
let systemGpu: GPU | undefined;
let softwareGpu: Promise<GPU> | undefined;

/** Asking Dawn would do, but where there is no driver it prints a warning that cannot be turned off. */
function mayHaveHardware(): boolean {
  return (
    process.platform !== "linux" ||
    ["/dev", "/dev/dri"].flatMap(pathsIn).some((path) => GPU_FILES.test(path))
  );
}

async function loadDawn(): Promise<Dawn | { advice: string }> {
  try {
    return await import("webgpu");
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ERR_MODULE_NOT_FOUND")
      return {
        advice:
          "In Node the GPU needs the optional webgpu package. Add it with: npm install webgpu",
      };
    return {
      advice: `The webgpu package did not load (${message}). Reinstall it with: npm install webgpu`,
    };
  }
}

function systemDevice(dawn: Dawn, allowSoftware: boolean): Promise<GpuHandle | undefined> {
  systemGpu ??= dawn.create([]);
  return acquireDevice(systemGpu, allowSoftware);
}

async function softwareDevice(dawn: Dawn): Promise<GpuHandle | undefined> {
  if (!softwareGpu) {
    const folder = findSwiftShader();
    if (!folder) return undefined;
    softwareGpu = withSwiftShader(folder, async () => {
      const gpu = dawn.create([]);
      // An instance reads the list of drivers at its first request.
      await acquireDevice(gpu, true);
      return gpu;
    });
  }
  return acquireDevice(await softwareGpu, true);
}

function noAdapterAdvice(): string {
  const setting = browserSetting();
  const where = setting ? `with the browser ${setting}` : "on this machine";
  return `${NO_HARDWARE} Nor is there a working software driver ${where}. Install Chromium or Chrome, which come with one, or set BLENDODE_BROWSER to the executable.`;
}

/** A device through Dawn: on hardware, or else, if allowed, on a software driver. Without one, a sentence on what to do. */
export async function findGpu(
  allowSoftware: boolean,
): Promise<{ handle: GpuHandle } | { advice: string }> {
  const hardware = mayHaveHardware();
  if (!hardware && !allowSoftware) return { advice: NO_HARDWARE };
  const dawn = await loadDawn();
  if ("advice" in dawn) return dawn;
  let handle = hardware ? await systemDevice(dawn, false) : undefined;
  if (allowSoftware) handle ??= (await softwareDevice(dawn)) ?? (await systemDevice(dawn, true));
  return handle ? { handle } : { advice: allowSoftware ? noAdapterAdvice() : NO_HARDWARE };
}
