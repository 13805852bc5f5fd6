// Firefox looks for finished work only on a timer of 100 ms, and at each submission (Mozilla's bug
// 1870699). Left alone, every readback would wait for that timer. So while one is awaited, this
// makes empty submissions. The report of a lost device waits too. Error scopes and pipelines do
// not, nor does anything in other browsers.
import { WORD } from "../code/round-format.js";
import { BufferUsage, MapMode } from "./flags.js";

/** For so many milliseconds, submissions follow each other as fast as Firefox takes them. */
const EAGER = 5;
/** A hidden tab's timers fire once a second, so there it takes this long until one is of use. */
const EAGER_WHEN_HIDDEN = 1000;

const isFirefox = (): boolean => /\bFirefox\//.test(globalThis.navigator?.userAgent ?? "");

/** It ends once the browser has dealt with all earlier calls, and needs no timer. */
function roundTrip(device: GPUDevice): Promise<unknown> {
  device.pushErrorScope("validation");
  return device.popErrorScope();
}

/** Browsers stretch this to 4 ms, which a long wait can spare, and which leaves the CPU idle. */
const rest = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 1));

async function nudge(device: GPUDevice, isOver: () => boolean): Promise<void> {
  const start = performance.now();
  while (!isOver()) {
    device.queue.submit([]);
    const eager = globalThis.document?.hidden ? EAGER_WHEN_HIDDEN : EAGER;
    await (performance.now() - start < eager ? roundTrip(device) : rest());
  }
}

/** What `mapAsync` or `onSubmittedWorkDone` gave, as soon as the device has done its work. */
export function promptly<T>(device: GPUDevice, work: Promise<T>): Promise<T> {
  if (!isFirefox()) return work;
  let isOver = false;
  // If the device fails, `work` says so.
  nudge(device, () => isOver).catch(() => {});
  return work.finally(() => {
    isOver = true;
  });
}

/** It rejects on a lost device, whose new buffers are invalid. */
async function mapNewBuffer(device: GPUDevice): Promise<void> {
  const buffer = device.createBuffer({
    label: "blendode probe",
    size: WORD,
    usage: BufferUsage.MAP_READ,
  });
  await promptly(device, buffer.mapAsync(MapMode.READ)).finally(() => buffer.destroy());
}

/**
 * A loss is reported late, even after destroy(). By the end of this it has been, or else this
 * rejects. It does not wait for queued work.
 */
export async function catchUp(device: GPUDevice): Promise<void> {
  await roundTrip(device);
  // Nothing hastens Firefox's report.
  if (isFirefox()) await mapNewBuffer(device);
  // Deno answers at once, and reports in a later task.
  else if ("Deno" in globalThis) await rest();
}
