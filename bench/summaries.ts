// The time and memory of a study that keeps only summaries: a million Robertson members to t = 40,
// with 100 saved times. After `npm run build`:
//
//   npx tsx bench/summaries.ts [--members N] [--backend auto|gpu|cpu]
import { parseArgs } from "node:util";
import { defineModel } from "blendode";
import { problems } from "blendode/problems";
import { quantile, runStudy, type Study } from "blendode/uq";

const END = 40;
const TIMES = 100;
/** The script fails beyond this much memory, or this share of the time outside the solver. */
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
  span: [0, END],
  saveAt: Array.from({ length: TIMES }, (_, i) => (END * (i + 1)) / TIMES),
  backend: flags.backend as Study["backend"],
});
const seconds = (performance.now() - start) / 1000;
const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6;

// All the time that the solver does not account for is charged to the study.
const { compile, solve, audit, sample, summarise } = health.seconds;
const share = 1 - (compile + solve + audit) / seconds;
const [{ backend, adapter }] = health.backends;
const median = quantile(summaries.A[TIMES - 1], 0.5);
const software = adapter?.software ? " (software)" : "";
const device = adapter ? `, ${adapter.name}${software}` : "";

console.log(`Back end:      ${backend}${device}`);
console.log(`Members:       ${health.members}, of which ${health.failed} failed`);
console.log(`Median A(40):  ${median.value.toFixed(5)}, within ${median.error.toExponential(1)}`);
console.log(
  `Time:          ${seconds.toFixed(1)} s, with ${sample.toFixed(2)} s sampling ` +
    `and ${summarise.toFixed(2)} s summarising`,
);
console.log(`Not solving:   ${(100 * share).toFixed(1)}% (fails from ${100 * MOST_SHARE}%)`);
console.log(`Peak resident: ${megabytes.toFixed(0)} MB (fails from ${MOST_MEGABYTES} MB)`);
process.exitCode = health.failed === 0 && share < MOST_SHARE && megabytes < MOST_MEGABYTES ? 0 : 1;
