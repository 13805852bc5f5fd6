// The host's side of shaders/output/reduce.wgsl: summaries of values that stay on the device.
import type { DeviceResults } from "../api/types.js";
import { WORD } from "../backends/gpu/code/round-format.js";
import { declareConstants, declareOffsets } from "../backends/gpu/code/wgsl-text.js";
import { compileKernel } from "../backends/gpu/runtime/compile.js";
import { mapForReading, Refusal, withinScopes } from "../backends/gpu/runtime/faults.js";
import { BufferUsage } from "../backends/gpu/runtime/flags.js";
import { STATUS_WORD } from "../backends/gpu/runtime/kept.js";
import { submitOnce, TemporaryBuffers } from "../backends/gpu/runtime/run-once.js";
import { offsets } from "../backends/offsets.js";
import { MOST_BINS, emptyBins, scaleFor, type Format } from "./bins.js";
import { reduceShader } from "./reduce.generated.js";
import { emptySummary, mergeMoments, type Moments } from "./summary.js";
import type { Bins, Summary } from "./types.js";

const LABEL = "blendode reduce";

/** The invocations that share a column. */
const LANES = 128;

const F32: Format = { fractionBits: 23, leastExponent: -126 };
const F32_BIAS = 127;
const SIGN_BIT = 0x80000000;

/** Differences below this are near the subnormal numbers, which a device may flush to zero. */
const LEAST_SPREAD = 2 ** -100;

/** The shader's `Shape`, padded as some implementations want a uniform, and its `Column`. */
const SHAPE = offsets({ members: 1, width: 1, firstRow: 1, padding: 1 });
const COLUMN = offsets({ floorBits: 1, shift: 1, firstBin: 1, centre: 1, unit: 1 });

/** What each kernel writes for a column, in words. Both begin with the members visited. */
const EXTREMES = offsets({ visited: 1, least: 1, greatest: 1, outOfRange: 1 });
const MOMENTS = offsets({ count: 1, mean: 1, squares: 1 });
const TALLY = offsets({ visited: 1, moments: LANES * MOMENTS.end, bins: MOST_BINS });

/** Words that are read back for each column, however many members there are. */
export const WORDS_READ = TALLY.end;

/** The bytes that a reduction of so many columns holds on the device, at most. */
export function bytesToReduce(width: number): number {
  return (SHAPE.end + width * (COLUMN.end + 2 * TALLY.end)) * WORD;
}

/** `members` rows of `width` columns, from `firstRow` on. */
interface Table extends Omit<DeviceResults, "destroy"> {
  readonly firstRow: number;
  readonly members: number;
  readonly width: number;
}

/** A column's range, and the scales that are chosen for it. */
interface Column {
  readonly min: number;
  readonly max: number;
  readonly centre: number;
  readonly unit: number;
  readonly bins: Bins;
}

type Kernels = Readonly<Record<"extremes" | "tally", GPUComputePipeline>>;

const compiled = new WeakMap<GPUDevice, Promise<Kernels>>();

async function compileKernels(device: GPUDevice): Promise<Kernels> {
  const constants = { lanes: LANES, mostBins: MOST_BINS, statusMask: STATUS_WORD.statusMask };
  const code =
    declareConstants("u32", "", constants) +
    declareOffsets({ EXTREMES, MOMENTS, TALLY }) +
    reduceShader;
  const kernel = (entryPoint: string): Promise<GPUComputePipeline> =>
    compileKernel(device, { label: LABEL, code }, "auto", entryPoint);
  const [extremes, tally] = await Promise.all([kernel("extremes"), kernel("tally")]);
  return { extremes, tally };
}

function kernelsOn(device: GPUDevice): Promise<Kernels> {
  const kernels = compiled.get(device) ?? compileKernels(device);
  compiled.set(device, kernels);
  return kernels;
}

/**
 * Runs a kernel over all columns, and gives the words that it wrote for each. It rejects on any
 * fault, which would otherwise read as zeros.
 */
async function runKernel(
  { device, values, statuses, firstRow, members, width }: Table,
  pipeline: GPUComputePipeline,
  wordsEach: number,
  columns?: ArrayBuffer,
): Promise<Uint32Array[]> {
  const shape = new Uint32Array(SHAPE.end);
  shape[SHAPE.members] = members;
  shape[SHAPE.width] = width;
  shape[SHAPE.firstRow] = firstRow;
  const temporary = new TemporaryBuffers(device, LABEL);
  function submit(): GPUBuffer {
    const bytes = width * wordsEach * WORD;
    const results = temporary.empty(bytes, BufferUsage.STORAGE | BufferUsage.COPY_SRC);
    const uniform = temporary.filled(shape.buffer, BufferUsage.UNIFORM);
    const buffers = [uniform, values, statuses, results];
    if (columns) buffers.push(temporary.filled(columns, BufferUsage.STORAGE));
    return submitOnce(device, temporary, { pipeline, buffers, workgroups: width, results });
  }

  try {
    const { made: readback, invalid, outOfMemory, internal } = await withinScopes(device, submit);
    const error = outOfMemory ?? internal ?? invalid;
    if (error) throw new Error(error.message);
    const words = new Uint32Array(await mapForReading(device, readback));
    const columnAt = (i: number): Uint32Array => words.slice(i * wordsEach, (i + 1) * wordsEach);
    const written = Array.from({ length: width }, (_, i) => columnAt(i));
    if (written.some(([visited]) => visited !== members)) throw Refusal.ofLongLoops();
    return written;
  } finally {
    temporary.destroy();
  }
}

/** The inverse of the shader's `keyOf`. */
function valueOfKey(key: number): number {
  const bits = key & SIGN_BIT ? key & ~SIGN_BIT : ~key;
  return new Float32Array(Uint32Array.of(bits).buffer)[0];
}

/** Undefined for a column with no finite value. */
function columnFor(extremes: Uint32Array): Column | undefined {
  if (extremes[EXTREMES.greatest] === 0) return undefined;
  const min = valueOfKey(~extremes[EXTREMES.least]);
  const max = valueOfKey(extremes[EXTREMES.greatest]);
  // The point of the range that is nearest to zero: the mean is then rounded relative to itself,
  // however long the tail.
  const centre = Math.min(Math.max(0, min), max);
  const reach = Math.max(max - centre, centre - min);
  const unit = reach > 0 ? 2 ** Math.max(-Math.ceil(Math.log2(reach)), F32.leastExponent) : 1;
  return { min, max, centre, unit, bins: emptyBins(min, max, scaleFor(min, max, F32)) };
}

function isTooNarrow({ min, max }: Column): boolean {
  return max > min && max - min < LEAST_SPREAD;
}

function encodeColumns(columns: readonly (Column | undefined)[]): ArrayBuffer {
  const words = new Int32Array(COLUMN.end * columns.length);
  const numbers = new Float32Array(words.buffer);
  for (const [i, column] of columns.entries()) {
    if (!column) continue;
    const at = i * COLUMN.end;
    const { floor, bits, first } = column.bins;
    words[at + COLUMN.floorBits] = (floor + F32_BIAS) << F32.fractionBits;
    words[at + COLUMN.shift] = F32.fractionBits - bits;
    words[at + COLUMN.firstBin] = first;
    numbers[at + COLUMN.centre] = column.centre;
    numbers[at + COLUMN.unit] = column.unit;
  }
  return words.buffer;
}

function momentsOf(tally: Uint32Array): Moments {
  const numbers = new Float32Array(tally.buffer, tally.byteOffset, tally.length);
  const lanes = Array.from({ length: LANES }, (_, lane): Moments => {
    const at = TALLY.moments + lane * MOMENTS.end;
    const count = tally[at + MOMENTS.count];
    const squares = Math.max(0, numbers[at + MOMENTS.squares]);
    return { count, mean: numbers[at + MOMENTS.mean], variance: squares / Math.max(1, count - 1) };
  });
  return lanes.filter((lane) => lane.count > 0).reduce(mergeMoments);
}

function summaryOf(column: Column, tally: Uint32Array, members: number): Summary {
  const { min, max, centre, unit, bins } = column;
  const { count, mean, variance } = momentsOf(tally);
  bins.counts.set(tally.subarray(TALLY.bins, TALLY.bins + bins.counts.length));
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
 * A summary of each column, or undefined if f32 is too narrow for them. `someInF64` says that some
 * members were solved in f64, where a value that reads as zero or infinity here may have been
 * neither.
 */
export async function reduceOnDevice(
  { device, values, statuses }: Omit<DeviceResults, "destroy">,
  members: number,
  width: number,
  someInF64: boolean,
  firstRow = 0,
): Promise<Summary[] | undefined> {
  const table = { device, values, statuses, firstRow, members, width };
  const kernels = await kernelsOn(device);
  const extremes = await runKernel(table, kernels.extremes, EXTREMES.end);
  if (someInF64 && extremes.some((words) => words[EXTREMES.outOfRange] !== 0)) return undefined;
  const columns = extremes.map(columnFor);
  if (columns.some((column) => column && isTooNarrow(column))) return undefined;
  const tallies = await runKernel(table, kernels.tally, TALLY.end, encodeColumns(columns));
  return columns.map((column, i) =>
    column ? summaryOf(column, tallies[i], members) : emptySummary(members),
  );
}
