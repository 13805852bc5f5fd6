// Holds the KPP reader and the solver to three public mechanisms: npm run check:kpp -- FOLDER
import { Command } from "commander";
import { solve } from "../../src/node/index.js";
import { checkOnCpu, checkOnGpu } from "./accuracy.js";
import { ATOL, judge, loadMechanism, timed } from "./mechanisms.js";

const MOST_SECONDS_TO_COMPILE = 5;

const command = new Command("check:kpp")
  .argument(
    "<folder>",
    "holds small_strato.def, saprc99.def, mcm_isoprene.json, what they include, and references.json",
  )
  .option("--no-gpu", "leave out the checks of the GPU kernels")
  .parse();
const [folder] = command.args;
const { gpu } = command.opts<{ gpu: boolean }>();

// First, while no code is warm. A span of no real length makes the solver compile and then stop.
const { value: isoprene, seconds } = await timed(async () => {
  const mechanism = await loadMechanism(folder, "mcm_isoprene");
  await solve(mechanism.model, { backend: "cpu", span: [0, 1e-12], atol: ATOL });
  return mechanism;
});
judge(
  "mcm_isoprene, read and compiled for the CPU",
  `${seconds.toFixed(1)} s of processor time`,
  `under ${MOST_SECONDS_TO_COMPILE}`,
  seconds < MOST_SECONDS_TO_COMPILE,
);

const smaller = [
  await loadMechanism(folder, "small_strato"),
  await loadMechanism(folder, "saprc99"),
];
for (const mechanism of smaller) await checkOnCpu(mechanism, 1e-7, 5);
await checkOnCpu(isoprene, 1e-6, 4);
if (gpu) {
  for (const mechanism of smaller) await checkOnGpu(mechanism, 2.5);
  await checkOnGpu(isoprene, 2, [-10, 5]);
}
