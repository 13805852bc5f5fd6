// Gaussian elimination with partial pivoting in gpu.js, on its WebGPU back end.
//
// A gpu.js kernel writes one value for each thread, so a column takes one pass to find its pivot
// and one to eliminate it. Each pass writes only the block that remains, so the work is that of LU,
// with nothing copied. The right-hand sides go along as further columns. The member index is the
// fastest, and no pass waits for a readback.
import { GPU, type KernelVariable } from "gpu.js";
import { SIDES, type Contender, type Systems } from "./systems.js";

// A block has n rows and n + SIDES columns, and is read as a[row][column][member].
// These are text, because gpu.js reads a function's source, which a bundler would have rewritten.
const pivotKernel = (n: number): string => `function (a) {
  let best = 0;
  let largest = 0;
  for (let i = 0; i < ${n}; i++) {
    const size = Math.abs(a[i][0][this.thread.x]);
    if (size > largest) { largest = size; best = i; }
  }
  return best;
}`;

const ELIMINATE_KERNEL = `function (a, pivots) {
  const member = this.thread.x;
  const pivot = pivots[member];
  let row = this.thread.z + 1;
  if (row === pivot) { row = 0; }
  const column = this.thread.y + 1;
  const multiplier = a[row][0][member] / a[pivot][0][member];
  return a[row][column][member] - multiplier * a[pivot][column][member];
}`;

const subtractKnown = (n: number): string => `for (let j = 1; j < ${n}; j++) {
    rest -= a[pivot][j][member] * x[j - 1][side][member];
  }`;

/** The unknowns of a block, from those of the next smaller one. */
const substituteKernel = (n: number): string => `function (a, pivots, x) {
  const member = this.thread.x;
  const side = this.thread.y;
  if (this.thread.z > 0) { return x[this.thread.z - 1][side][member]; }
  const pivot = pivots[member];
  let rest = a[pivot][${n} + side][member];
  ${n > 1 ? subtractKnown(n) : ""}
  return rest / a[pivot][0][member];
}`;

export async function gpuJs({ size, count, entry }: Systems): Promise<Contender> {
  const gpu = new GPU({ mode: "webgpu" });
  const kernel = (source: string, output: number[]) =>
    gpu.createKernel(source, { output, pipeline: true });
  const blocks = Array.from({ length: size }, (_, k) => size - k).map((n) => ({
    pivot: kernel(pivotKernel(n), [count]),
    eliminate: n > 1 ? kernel(ELIMINATE_KERNEL, [count, n - 1 + SIDES, n - 1]) : undefined,
    substitute: kernel(substituteKernel(n), [count, SIDES, n]),
  }));
  const values = Array.from({ length: size }, (_, i) =>
    Array.from({ length: size + SIDES }, (_, j) =>
      Float32Array.from({ length: count }, (_, member) => entry(member, i, j)),
    ),
  );
  const matrix = await kernel(
    "function (a) { return a[this.thread.z][this.thread.y][this.thread.x]; }",
    [count, size + SIDES, size],
  )(values);

  async function solve(a: KernelVariable, k: number): Promise<KernelVariable> {
    const { pivot, eliminate, substitute } = blocks[k];
    const pivots = await pivot(a);
    // The last block has no later unknowns, and its kernel ignores what it is given for them.
    if (!eliminate) return substitute(a, pivots, a);
    const later = await solve(await eliminate(a, pivots), k + 1);
    return substitute(a, pivots, later);
  }

  let x: number[][][];
  return {
    async run() {
      const onDevice = (await solve(matrix, 0)) as unknown as { toArray(): Promise<typeof x> };
      x = await onDevice.toArray();
    },
    solution: async () => (member, i, side) => x[i][side][member],
    dispose() {
      gpu.destroy();
    },
  };
}
