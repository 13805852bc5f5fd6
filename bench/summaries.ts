// A million Robertson members to t = 40 with 100 saved times, keeping only their summaries. After `npm run build`:
//
//   npx tsx bench/summaries.ts [--members N] [--backend auto|gpu|cpu]
import { parseArgs } from "node:util";
import { defineModel } from "blendode";
import { problems } from "blendode/problems";
import { quantile, runStudy, type Study } from "blendode/uq";

const MOST_MEGABYTES = 500;
const MOST_SHARE = 0.25;

const { values: flags } = parseArgs({
  options: {
    members: { type: "string", default: "1e6" },
    backend: { type: "string", default: "auto" },
  },
});

const start = performance.now();
const { health, summaries } = await runStudy(defineModel(problems.robertson.spec), {
  vary: { k1: "loguniform(0.02,0.08)", k2: "loguniform(1.5e7,6e7)", k3: "loguniform(5e3,2e4)" },
  samples: Number(flags.members),
  span: [0, 40],
  saveAt: Array.from({ length: 100 }, (_, i) => (40 * (i + 1)) / 100),
  backend: flags.backend as Study["backend"],
});
const seconds = (performance.now() - start) / 1000;
const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6;

// All that the solver does not account for is charged to the study, so that nothing hides between the clocks.
const { compile, solve, audit, sample, summarise } = health.seconds;
const share = 1 - (compile + solve + audit) / seconds;
const [{ backend, adapter }] = health.backends;
const median = quantile(summaries.A[99], 0.5);

console.log(
  `Back end:      ${backend}${adapter ? `, ${adapter.name}${adapter.software ? " (software)" : ""}` : ""}`,
);
console.log(`Members:       ${health.members}, of which ${health.failed} failed`);
console.log(`Median A(40):  ${median.value.toFixed(5)}, within ${median.error.toExponential(1)}`);
console.log(
  `Time:          ${seconds.toFixed(1)} s, with ${sample.toFixed(2)} s sampling and ${summarise.toFixed(2)} s summarising`,
);
console.log(`Not solving:   ${(100 * share).toFixed(1)}% (the aim is under ${100 * MOST_SHARE}%)`);
console.log(`Peak resident: ${megabytes.toFixed(0)} MB (the aim is under ${MOST_MEGABYTES} MB)`);
process.exitCode = health.failed === 0 && share < MOST_SHARE && megabytes < MOST_MEGABYTES ? 0 : 1;
