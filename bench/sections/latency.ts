import { setTimeout } from "node:timers/promises";
import { bestOfTurns, mostMembers, rateOf, sizeFor, timed } from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import { withOptions } from "../../src/bench/workload.js";
import type { Adapter } from "../../src/index.js";
import { override, withOverrides } from "../gpu/override.js";
import { pollution } from "../problems.js";
import { READBACK_SECONDS } from "../projection.js";
import type { Section } from "../section.js";
import { atLeast, onAdapter } from "../targets.js";

const LEAST_PERCENT = 80;
/** Two turns of both, and the runs that size them. */
const LAPS = 5.5;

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

export const latency: Section<{
  title: string;
  adapter: Adapter;
  members: number;
  plain: number;
  delayed: number;
}> = {
  name: "latency",
  title: "Slow readbacks",
  seconds: 14,

  async measure(context, budget) {
    const { device, adapter } = await context.gpu();
    const workload = withOptions(await context.onGpu(pollution), { audit: false });
    const members = await sizeFor(
      (count) => timed(workload, count),
      budget.left / LAPS,
      256,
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

  present: ({ title, adapter, members, plain, delayed }) => ({
    blocks: [
      `${members.toLocaleString("en-US")} members of ${title} run at ${rounded(plain)} a second${onAdapter(adapter)}, and at ${rounded(delayed)} when every readback arrives
${1e3 * READBACK_SECONDS} ms late.${adapter.software ? " A slow device hides a delay more easily than a fast one, for which see the projections." : ""}`,
    ],
    targets: [
      atLeast(
        `${title}, throughput kept with slow readbacks${onAdapter(adapter)}`,
        (100 * delayed) / plain,
        LEAST_PERCENT,
        "%",
      ),
    ],
  }),
};
