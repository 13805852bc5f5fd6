// The platform in a browser.
import {
  acquireDevice,
  describeFailedRequest,
  NO_HARDWARE,
} from "./backends/gpu/runtime/device.js";
import type { FoundGpu, Platform, Thread } from "./schedule/platform.js";

const NO_WEBGPU =
  "WebGPU is not available here. " +
  "It needs a browser that supports it, and a page served over HTTPS or from localhost.";
const NO_ADAPTER = "The browser offers no WebGPU adapter. Turn on its hardware acceleration.";

async function findGpu(allowSoftware: boolean): Promise<FoundGpu> {
  const gpu: GPU | undefined = globalThis.navigator?.gpu;
  if (!gpu) return { advice: NO_WEBGPU };
  try {
    const handle = await acquireDevice(gpu, allowSoftware);
    if (handle) return { handle };
    return { advice: allowSoftware ? NO_ADAPTER : NO_HARDWARE };
  } catch (error) {
    return { advice: describeFailedRequest(error) };
  }
}

function startThread(source: string): Thread {
  const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  // Deno has no other kind.
  const worker = new Worker(url, { type: "module" });
  return {
    listen(onMessage, onError) {
      worker.onmessage = ({ data }) => onMessage(data);
      worker.onerror = onError;
      worker.onmessageerror = onError;
    },
    // A worker never keeps a page alive.
    rest() {},
    post: (message) => worker.postMessage(message),
    terminate() {
      worker.terminate();
      URL.revokeObjectURL(url);
    },
  };
}

/** A timer would do, but browsers delay those by milliseconds, and by far more in a hidden tab. */
function pause(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

export const browser: Platform = {
  findGpu,
  cores: () => globalThis.navigator?.hardwareConcurrency ?? 1,
  startThread,
  pause,
};
