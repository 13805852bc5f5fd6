import { createRequire } from "node:module";
import { paragraph, table } from "../../scripts/pages/markdown.js";
import { describeAdapter, rounded } from "../../src/bench/wording.js";
import { findBrowsers } from "../../src/node/browsers.js";
import { formatCount } from "../../src/uq/wording.js";
import type { Outcome } from "../../test/support/call.page.js";
import { startServer } from "../../test/support/server.js";
import { decode, encode } from "../../test/support/wire.js";
import type { Race } from "../gpu-js/race.page.js";
import { SIDES } from "../gpu-js/systems.js";
import { Unavailable } from "../harness/unavailable.js";
import type { Section } from "../harness/section.js";

/** The sizes of Pollution and EMEP, in batches so large that gpu.js's many passes cost little. */
const BATCHES = {
  full: [
    { size: 20, count: 4096 },
    { size: 66, count: 256 },
  ],
  quick: [{ size: 6, count: 64 }],
};
/** Compiling is not budgeted, and this ends a page that hangs. */
const TIMEOUT_MILLISECONDS = 300_000;

export const gpuJs: Section<{ version: string; races: readonly Race[] }> = {
  name: "gpu-js",
  title: "Dense LU against gpu.js",
  seconds: 18,

  async measure({ quick }, budget) {
    if (findBrowsers().length === 0)
      throw new Unavailable("gpu.js runs in Chromium or Chrome, and neither was found.");
    const { version } = createRequire(import.meta.url)("gpu.js/package.json");
    const batches = BATCHES[quick ? "quick" : "full"];
    const { page, stop } = await startServer();
    try {
      const races: Race[] = [];
      for (const [i, { size, count }] of batches.entries()) {
        const call = {
          path: "/bench/gpu-js/race.page.ts",
          exportName: "race",
          args: [size, count, budget.left / (batches.length - i)],
        };
        const reply = await page.call(encode(call), AbortSignal.timeout(TIMEOUT_MILLISECONDS));
        for (const line of reply.logged) console.error(`[page] ${line}`);
        const outcome = decode(reply.outcome) as Outcome;
        if ("thrown" in outcome) throw outcome.thrown;
        if (!outcome.value) throw new Unavailable("Headless Chrome has no WebGPU adapter.");
        races.push(outcome.value as Race);
      }
      return { version, races };
    } finally {
      await stop();
    }
  },

  present({ version, races }) {
    const rows = races.map(({ size, count, seconds }) => [
      size,
      formatCount(count),
      rounded((1e6 * seconds.ours) / count),
      rounded((1e6 * seconds.theirs) / count),
      rounded(seconds.theirs / seconds.ours),
    ]);
    return {
      blocks: [
        paragraph(`This compares blendode's dense kernels with the same work in gpu.js, a general
          library for GPU computing. Both factorise a batch of full m × m matrices in f32, with
          partial pivoting, and solve for ${SIDES} right-hand sides.`),
        table(["m", "Matrices", "blendode, µs each", "gpu.js, µs each", "Speed-up"], rows),
        paragraph(`Both run in one page of headless Chrome, on
          ${describeAdapter(races[0].adapter)}. gpu.js ${version} uses its WebGPU back end. Its
          kernels are compiled for each column, and do no more arithmetic than blendode's. The
          inputs are on the device before the clock starts, and every residual is checked.`),
      ],
    };
  },
};
