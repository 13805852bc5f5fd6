// A user's script: it finds the GPU twice, with a loss in between, prints what it saw, and ends
// without tidying up.
import { workingForm } from "../../src/backends/gpu/runtime/selftest.js";
import { findGpu } from "../../src/node/gpu.js";

const first = await findGpu(true);
if ("advice" in first) {
  console.log(JSON.stringify(first));
} else {
  first.handle.device.destroy();
  globalThis.gc?.();
  const second = await findGpu(true);
  const works = "handle" in second && (await workingForm(second.handle.device)) !== undefined;
  const hardwareOnly = await findGpu(false);
  const softwareRefused = "advice" in hardwareOnly === first.handle.adapter.software;
  const { VK_ICD_FILENAMES: drivers, NODEVICE_SELECT: layer } = process.env;
  console.log(JSON.stringify({ works, softwareRefused, drivers, layer }));
}
process.exitCode = 3;
