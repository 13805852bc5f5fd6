// What the JavaScript heap holds, and what it allocates.
import { GCProfiler, getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

setFlagsFromString("--expose-gc");
// Array buffers would otherwise be freed some time after the collection that found them dead.
setFlagsFromString("--no-concurrent-array-buffer-sweeping");
const collect = runInNewContext("gc") as () => void;

/** The bytes that this thread can reach: objects, array buffers and WebAssembly memories. */
export function liveBytes(): number {
  collect();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

/** Starts counting. The function returned gives the bytes allocated since, collected or not. */
export function countAllocation(): () => number {
  const profiler = new GCProfiler();
  profiler.start();
  const start = getHeapStatistics().used_heap_size;
  return () => {
    const end = getHeapStatistics().used_heap_size;
    let collected = 0;
    for (const { beforeGC, afterGC } of profiler.stop().statistics)
      collected += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
    return end - start + collected;
  };
}
