import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import type { Platform } from "../schedule/platform.js";
import { findGpu } from "./gpu.js";

/** A thread's port has the `onmessage` and `postMessage` of a browser's worker. */
const AS_IN_A_BROWSER = 'import { parentPort as self } from "node:worker_threads";';

export const node: Platform = {
  findGpu,
  cores: availableParallelism,
  pause: () => setImmediate(),

  startThread(source) {
    const script = new URL(`data:text/javascript,${encodeURIComponent(AS_IN_A_BROWSER + source)}`);
    // The process's own flags, such as loaders, have nothing to do in this script, and would slow
    // its start.
    const worker = new Worker(script, { execArgv: [] });
    return {
      listen(onMessage, onError) {
        for (const event of ["message", "error", "messageerror"]) worker.removeAllListeners(event);
        worker.on("message", onMessage);
        worker.on("error", onError);
        worker.on("messageerror", onError);
        worker.ref();
      },
      post: (message) => worker.postMessage(message),
      rest: () => worker.unref(),
      terminate() {
        void worker.terminate();
      },
    };
  },
};
