// The host's side of shaders/reduce.wgsl: summaries of values that stay on the device.
import { BufferUsage, MapMode } from "../backends/gpu/runtime/flags.js";
import { shaders } from "../backends/gpu/code/shaders.generated.js";
import type { DeviceResults } from "../api/types.js";
import { MOST_BINS, emptyBins, scaleFor, type Format } from "./bins.js";
import { emptySummary, mergeMoments, type Moments } from "./summary.js";
import type { Bins, Summary } from "./types.js";

const LANES = 128;
const F32: Format = { fractionBits: 23, leastExponent: -126 };
const F32_BIAS = 127;

/** Words that are read back for each column, however many members there are. */
export const WORDS_READ = 3 * LANES + MOST_BINS;

/** Words in a `Column` of the shader. */
const COLUMN_WORDS = 5;

/** Differences below this are near the subnormal numbers, which a device may flush to zero. */
const LEAST_SPREAD = 2 ** -100;

type DeviceValues = Omit<DeviceResults, "destroy">;

type Kernels = Readonly<Record<"extremes" | "tally", GPUComputePipeline>>;

const compiled = new WeakMap<GPUDevice, Promise<Kernels>>();

async function compile(device: GPUDevice): Promise<Kernels> {
  const module = device.createShaderModule({
    label: "blendode reduce",
    code: `const LANES = ${LANES}u;\nconst MOST_BINS = ${MOST_BINS}u;\n${shaders.reduce}`,
  });
  const kernel = (entryPoint: string): Promise<GPUComputePipeline> =>
    device.createComputePipelineAsync({ layout: "auto", compute: { module, entryPoint } });
  const [extremes, tally] = await Promise.all([kernel("extremes"), kernel("tally")]);
  return { extremes, tally };
}

/** Runs a kernel over all columns, and reads `words` words for each. It rejects on any fault, which would otherwise read as zeros. */
async function launch(
  { device, values, statuses }: DeviceValues,
  kernel: GPUComputePipeline,
  members: number,
  width: number,
  words: number,
  columns?: ArrayBuffer,
): Promise<Uint32Array> {
  const own: GPUBuffer[] = [];
  const buffer = (size: number, usage: number): GPUBuffer =>
    own[own.push(device.createBuffer({ label: "blendode reduce", size, usage })) - 1];
  const filled = (data: ArrayBuffer, usage: number): GPUBuffer => {
    const made = buffer(data.byteLength, usage | BufferUsage.COPY_DST);
    device.queue.writeBuffer(made, 0, data);
    return made;
  };
  const scopes = ["validation", "out-of-memory", "internal"] as const;
  for (const scope of scopes) device.pushErrorScope(scope);
  try {
    const results = buffer(4 * words * width, BufferUsage.STORAGE | BufferUsage.COPY_SRC);
    const staging = buffer(results.size, BufferUsage.MAP_READ | BufferUsage.COPY_DST);
    const bound = [
      filled(Uint32Array.of(members, width, 0, 0).buffer, BufferUsage.UNIFORM),
      values,
      statuses,
      results,
      ...(columns ? [filled(columns, BufferUsage.STORAGE)] : []),
    ];
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(kernel);
    pass.setBindGroup(
      0,
      device.createBindGroup({
        layout: kernel.getBindGroupLayout(0),
        entries: bound.map((buffer, binding) => ({ binding, resource: { buffer } })),
      }),
    );
    pass.dispatchWorkgroups(width);
    pass.end();
    encoder.copyBufferToBuffer(results, 0, staging, 0, results.size);
    device.queue.submit([encoder.finish()]);
    const error = (await Promise.all(scopes.map(() => device.popErrorScope()))).find(Boolean);
    if (error) throw new Error(error.message);
    await staging.mapAsync(MapMode.READ);
    return new Uint32Array(staging.getMappedRange().slice(0));
  } finally {
    for (const made of own) made.destroy();
  }
}

const floatOf = (bits: number): number => new Float32Array(Uint32Array.of(bits).buffer)[0];
const valueOfKey = (key: number): number => floatOf(key >>> 31 ? key & 0x7fffffff : ~key);

interface Column {
  readonly min: number;
  readonly max: number;
  readonly centre: number;
  readonly unit: number;
  readonly bins: Bins;
}

function columnFor(min: number, max: number): Column {
  // The point of the range that is nearest to zero: the mean is then rounded relative to itself, however long the tail.
  const centre = Math.min(Math.max(0, min), max);
  const reach = Math.max(max - centre, centre - min);
  const unit = reach > 0 ? 2 ** Math.max(-Math.ceil(Math.log2(reach)), F32.leastExponent) : 1;
  return { min, max, centre, unit, bins: emptyBins(min, max, scaleFor(min, max, F32)) };
}

function pack(columns: readonly (Column | undefined)[]): ArrayBuffer {
  const words = new Int32Array(COLUMN_WORDS * columns.length);
  const floats = new Float32Array(words.buffer);
  columns.forEach((column, i) => {
    if (!column) return;
    const { floor, bits, first } = column.bins;
    words.set(
      [(floor + F32_BIAS) << F32.fractionBits, F32.fractionBits - bits, first],
      COLUMN_WORDS * i,
    );
    floats.set([column.centre, column.unit], COLUMN_WORDS * i + 3);
  });
  return words.buffer;
}

function unpack(
  { min, max, centre, unit, bins }: Column,
  words: Uint32Array,
  members: number,
): Summary {
  const floats = new Float32Array(words.buffer, words.byteOffset, 3 * LANES);
  const lanes = Array.from({ length: LANES }, (_, lane): Moments => {
    const count = words[3 * lane];
    return {
      count,
      mean: floats[3 * lane + 1],
      variance: Math.max(0, floats[3 * lane + 2]) / Math.max(1, count - 1),
    };
  });
  const { count, mean, variance } = lanes.filter((lane) => lane.count > 0).reduce(mergeMoments);
  bins.counts.set(words.subarray(3 * LANES, 3 * LANES + bins.counts.length));
  if (bins.counts.reduce((sum, inBin) => sum + inBin) !== count)
    throw new Error("The device's bins do not add up to its count.");
  return {
    count,
    missing: members - count,
    mean: centre + mean / unit,
    variance: variance / unit ** 2,
    min,
    max,
    sketch: bins,
  };
}

/**
 * A summary of each column, or undefined if f32 is too narrow for them. `rescued` says that some members were solved in
 * f64, where a value that now reads as zero or infinity may have been neither.
 */
export async function reduceOnDevice(
  source: DeviceValues,
  members: number,
  width: number,
  rescued: boolean,
): Promise<Summary[] | undefined> {
  const kernels = compiled.get(source.device) ?? compile(source.device);
  compiled.set(source.device, kernels);
  const { extremes, tally } = await kernels;
  const found = await launch(source, extremes, members, width, 3);
  if (rescued && found.some((word, i) => i % 3 === 2 && word !== 0)) return undefined;
  const columns = Array.from({ length: width }, (_, i) =>
    found[3 * i + 1] === 0
      ? undefined
      : columnFor(valueOfKey(~found[3 * i]), valueOfKey(found[3 * i + 1])),
  );
  if (
    columns.some(
      (column) => column && column.max > column.min && column.max - column.min < LEAST_SPREAD,
    )
  )
    return undefined;
  const words = await launch(source, tally, members, width, WORDS_READ, pack(columns));
  return columns.map((column, i) =>
    column
      ? unpack(column, words.subarray(i * WORDS_READ, (i + 1) * WORDS_READ), members)
      : emptySummary(members),
  );
}
