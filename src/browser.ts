import { acquireDevice } from "./backends/gpu/runtime/device.js";
import type { Platform } from "./schedule/platform.js";

export const browser: Platform = {
  async findGpu(allowSoftware) {
    const gpu: GPU | undefined = globalThis.navigator?.gpu;
    if (!gpu)
      return {
        advice:
          "WebGPU is not available here. It needs a browser that supports it, and a page served over HTTPS or from localhost.",
      };
    const handle = await acquireDevice(gpu, allowSoftware);
    if (handle) return { handle };
    return {
      advice: allowSoftware
        ? "The browser offers no WebGPU adapter. Turn on its hardware acceleration."
        : "No hardware GPU was found.",
    };
  },

  cores: () => globalThis.navigator?.hardwareConcurrency ?? 1,

  startThread(source) {
    const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    const worker = new Worker(url);
    return {
      listen(onMessage, onError) {
        worker.onmessage = ({ data }) => onMessage(data);
        worker.onerror = worker.onmessageerror = onError;
      },
      rest() {},
      post: (message) => worker.postMessage(message),
      terminate() {
        worker.terminate();
        URL.revokeObjectURL(url);
      },
    };
  },

  // A timer would do, but browsers delay those by milliseconds, and by far more in a hidden tab.
  pause: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(null);
    }),
};
