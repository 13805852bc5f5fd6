import { solversOn } from "../../src/api/solver.js";
import { browser } from "../../src/browser.js";
import type { ModelSpec, SolveOptions } from "../../src/index.js";
import type { Results } from "../../src/job/results.js";
import type { Platform } from "../../src/schedule/platform.js";
import { sharedDevice } from "../support/device.page.js";
import { overriding } from "../support/faulty-device.js";
import { modelOf, plain } from "../support/solved.js";

let onReadback = async (): Promise<void> => {};
let device: GPUDevice | undefined;

function withHeldReadbacks(real: GPUDevice): GPUDevice {
  return overriding(real, {
    createBuffer(descriptor) {
      const buffer = real.createBuffer(descriptor);
      const mapAsync = buffer.mapAsync.bind(buffer);
      buffer.mapAsync = (...range) => onReadback().then(() => mapAsync(...range));
      return buffer;
    },
  });
}

/**
 * Holds back the device's readbacks, from the given one on, until workers have sent back so many
 * members. So it ends only if they solve those while the device is still at work.
 */
export async function solveHeld(
  spec: ModelSpec,
  options: SolveOptions,
  { from = Infinity, members = 0, workersFail = false },
) {
  device ??= withHeldReadbacks(await sharedDevice());
  const counts = { started: 0, byWorkers: 0, readbacks: 0 };
  let release = (): void => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  const platform: Platform = {
    ...browser,
    startThread(source) {
      if (workersFail) throw new Error("none is allowed");
      const thread = browser.startThread(source);
      counts.started++;
      const listen: typeof thread.listen = (onMessage, onError) =>
        thread.listen((message) => {
          counts.byWorkers += (message as Results | null)?.timeReached.length ?? 0;
          if (counts.byWorkers >= members) release();
          onMessage(message);
        }, onError);
      return { ...thread, listen };
    },
  };
  onReadback = async () => void (++counts.readbacks >= from && (await released));
  const solved = plain(await solversOn(platform).solve(modelOf(spec), { ...options, device }));
  return { solved, ...counts };
}
