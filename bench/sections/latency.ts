import { setTimeout } from "node:timers/promises";
import { paragraph } from "../../scripts/pages/markdown.js";
import { override, withOverrides } from "../../src/bench/override.js";
import { bestOfTurns, mostMembers, rateOf, sizeFor, timed } from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import { withOptions } from "../../src/bench/workload.js";
import type { Adapter } from "../../src/index.js";
import { formatCount } from "../../src/uq/wording.js";
import { onAdapter, percent } from "../harness/wording.js";
import { pollution } from "../harness/problems.js";
import type { Section } from "../harness/section.js";

/** What a readback is reported to take in browsers. */
const READBACK_SECONDS = 0.01;

interface Data {
  readonly title: string;
  readonly adapter: Adapter;
  readonly members: number;
  /** Members a second. */
  readonly plain: number;
  readonly delayed: number;
}

/** The runs that the budget must cover: two turns of both, and those that find their size. */
const RUNS = 5.5;
/** The ensemble is a multiple of this many members. */
const UNIT = 256;

function withSlowReadbacks<T>(device: GPUDevice, work: () => Promise<T>): Promise<T> {
  const create = device.createBuffer.bind(device);
  const createBuffer = (descriptor: GPUBufferDescriptor): GPUBuffer => {
    const buffer = create(descriptor);
    const mapAsync = buffer.mapAsync.bind(buffer);
    override(buffer, {
      mapAsync: (...args: Parameters<typeof mapAsync>) =>
        mapAsync(...args).then(() => setTimeout(1e3 * READBACK_SECONDS)),
    });
    return buffer;
  };
  return withOverrides(device, { createBuffer }, work);
}

export const latency: Section<Data> = {
  name: "latency",
  title: "Slow readbacks",
  seconds: 14,

  async measure(context, budget) {
    const { device, adapter } = await context.gpu();
    const workload = withOptions(await context.onGpu(pollution), { audit: false });
    const members = await sizeFor(
      (count) => timed(workload, count),
      budget.left / RUNS,
      UNIT,
      mostMembers(workload),
    );
    const run = () => timed(workload, members);
    const [plain, delayed] = await bestOfTurns([run, () => withSlowReadbacks(device, run)], budget);
    return {
      title: pollution.title,
      adapter,
      members,
      plain: rateOf(plain),
      delayed: rateOf(delayed),
    };
  },

  present({ title, adapter, members, plain, delayed }) {
    const caveat = adapter.software
      ? "A slow device hides a delay more easily than a fast one."
      : "";
    const noise = delayed > plain ? "The excess over 100% is noise in the timing." : "";
    return {
      blocks: [
        paragraph(`A browser may be slow to hand results back from the GPU, so several batches are
          kept in flight. ${formatCount(members)} members of ${title} run at ${rounded(plain)} a
          second${onAdapter(adapter)}. With every readback delayed by ${1e3 * READBACK_SECONDS} ms
          they run at ${rounded(delayed)} a second, which is ${percent(delayed / plain)} of that.
          ${noise} ${caveat}`),
      ],
    };
  },
};
