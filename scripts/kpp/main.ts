// Holds the KPP reader and the solver to four public mechanisms: npm run check:kpp -- FOLDER
import { Command } from "commander";
import { checkCompileTime, checkOnCpu, checkOnGpu } from "./checks.js";
import { loadMechanism } from "./mechanisms.js";
import { checkRadm2 } from "./radm2.js";

const command = new Command("check:kpp")
  .argument(
    "<folder>",
    "holds small_strato.def, saprc99.def, mcm_isoprene.json, radm2/, " +
      "what they include, and references.json",
  )
  .option("--no-gpu", "leave out the checks of the GPU kernels")
  .parse();
const [folder] = command.args;
const { gpu } = command.opts<{ gpu: boolean }>();

// First, while no code is warm.
const isoprene = await checkCompileTime(folder);

const smaller = [
  await loadMechanism(folder, "small_strato"),
  await loadMechanism(folder, "saprc99"),
];
for (const mechanism of smaller) await checkOnCpu(mechanism, { rtol: 1e-7, leastDigits: 5 });
await checkOnCpu(isoprene, { rtol: 1e-6, leastDigits: 4 });
await checkRadm2(folder, gpu ? ["cpu", "gpu"] : ["cpu"]);
if (gpu) {
  for (const mechanism of smaller) await checkOnGpu(mechanism, { leastDigits: 2.5 });
  await checkOnGpu(isoprene, { leastDigits: 2, warmings: [-10, 5] });
}
