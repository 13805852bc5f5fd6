// Which of EMEP's rate constants matter most for peak ozone. Morris's method screens them all, and
// Sobol's indices then share out the variance among the first few.
//
//   node examples/emep-ranking.js
import { mkdirSync, writeFileSync } from "node:fs";
import { defineModel } from "blendode";
import { problems } from "blendode/problems";
import { renderReport } from "blendode/report";
import { runStudy } from "blendode/uq";

/** The model counts molecules in a cm3, and `air` is their total. */
const PPB = "1e9*O3/air";

/** For illustration, every constant is uncertain by a factor of 1.3 at one standard deviation. */
const UNCERTAINTY = "lognormal(0,log(1.3))";
/** Sobol's indices take many runs, so only this many of the constants go on to them. */
const LEADERS = 8;

const { spec } = problems.emep;
const model = defineModel(spec);
const outputs = { "Peak ozone (ppb)": { max: PPB } };

console.log("Screening the thermal and deposition (k) and photolytic (j) constants...");
const screening = await runStudy(model, {
  vary: { "k*_factor": UNCERTAINTY, "j*_factor": UNCERTAINTY },
  sensitivity: "morris",
  samples: 16,
  outputs,
});
const leaders = screening.sensitivity.indices
  .toSorted((a, b) => b.mu_star - a.mu_star)
  .slice(0, LEADERS);

const screened = screening.inputs.length;
console.log(`Sharing out the variance among the first ${LEADERS} of ${screened}...\n`);
const vary = Object.fromEntries(leaders.map(({ parameter }) => [parameter, UNCERTAINTY]));
const shares = await runStudy(model, { vary, sensitivity: "sobol", samples: 256, outputs });

function printRow(constant, effect, share, rate) {
  console.log(`${constant.padEnd(9)}${effect.padStart(14)}${share.padStart(14)}  ${rate}`);
}

function interval(value, halfWidth, decimals) {
  return `${value.toFixed(decimals)} ± ${halfWidth.toFixed(decimals)}`;
}

printRow("Constant", "mu* (ppb)", "Total index", "Rate");
leaders.forEach(({ parameter, mu_star, mu_star_conf }, i) => {
  const { ST, ST_conf } = shares.sensitivity.indices[i];
  const constant = parameter.replace(/_factor$/, "");
  const reaction = spec.reactions.find(({ rate }) => rate.split(/\W/).includes(constant));
  const effect = interval(mu_star, mu_star_conf, 1);
  const share = interval(ST, ST_conf, 3);
  printRow(constant, effect, share, reaction?.rate ?? "");
});
for (const warning of [screening, shares].flatMap(({ sensitivity }) => sensitivity.warnings))
  console.log(`\n${warning}`);

mkdirSync("results", { recursive: true });
writeFileSync(
  "results/emep-ranking.html",
  renderReport(screening, { title: "EMEP's rate constants, by their effect on peak ozone" }),
);
console.log("\nWrote results/emep-ranking.html.");
