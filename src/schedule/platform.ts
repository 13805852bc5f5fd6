// What differs between a browser and Node. Each entry point of the package supplies its own.
import type { GpuHandle } from "../backends/gpu/runtime/device.js";

export interface Thread {
  /** Directs its messages and failures to these, in place of any before. */
  listen(onMessage: (message: unknown) => void, onError: (error: unknown) => void): void;
  post(message: unknown): void;
  /** Until the next `listen`, it does not keep the program running. */
  rest(): void;
  terminate(): void;
}

/** A device, or advice on how to get one. */
export type FoundGpu = { readonly handle: GpuHandle } | { readonly advice: string };

export interface Platform {
  findGpu(allowSoftware: boolean): Promise<FoundGpu>;
  cores(): number;
  /**
   * Runs a script in a thread of its own, where `self.onmessage` and `self.postMessage` connect it
   * to this one.
   */
  startThread(source: string): Thread;
  /** Lets timers, input and messages through. */
  pause(): Promise<void>;
}
