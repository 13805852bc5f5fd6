// WRF-Chem's RADM2, whose files are read unchanged, against coefficients that are worked out here.
import { join } from "node:path";
import { mixedDigits } from "../../src/bench/digits.js";
import { parseModel } from "../../src/io/model-file.js";
import { solve, type Model } from "../../src/node/index.js";
import { report } from "./checks.js";

const { exp, log10 } = Math;
const T = 285;
const AIR = 2.3e19;

function fallOff(low: number, high: number): number {
  return ((low * high) / (low + high)) * 0.6 ** (1 / (1 + log10(low / high) ** 2));
}

const pernitric = fallOff(1.8e-31 * AIR * (T / 300) ** -3.2, 4.7e-12 * (T / 300) ** -1.4);
const pentoxide = fallOff(2.2e-30 * AIR * (T / 300) ** -4.3, 1.5e-12 * (T / 300) ** -0.5);

/** By equation. There is at least one for each of the mechanism's laws. */
const COEFFICIENTS: Record<string, number> = {
  "NO2 + hv → O3P + NO": 8e-3,
  "O3 + NO → NO2": 2e-12 * exp(-1400 / T),
  "HO2 + NO → NO2 + OH": 3.7e-12 * exp(240 / T),
  "HO2 + NO2 → HNO4": pernitric,
  "HNO4 → HO2 + NO2": 4.76e26 * exp(-10900 / T) * pernitric,
  "NO3 + NO2 → N2O5": pentoxide,
  "N2O5 → NO2 + NO3": 9.09e26 * exp(-11200 / T) * pentoxide,
  "CH4 + OH → MO2 + H2O": 6.95e-18 * T * T * exp(-1280 / T),
  "OH + HNO3 → NO3 + H2O":
    7.2e-15 * exp(785 / T) + 1 / (exp(-725 / T) / (1.9e-33 * AIR) + exp(-1440 / T) / 4.1e-16),
  "CO + OH → HO2 + CO2": 1.5e-13 * (1 + 2.439e-20 * AIR),
  "HO2 + HO2 → H2O2": 2.2e-13 * exp(600 / T) + 1.9e-33 * AIR * exp(980 / T),
};

/** In 1/s at noon. They are only of the right size. */
const PHOTOLYSIS: [number, string][] = [
  [8e-3, "no2"],
  [0.1, "no3o no3o2"],
  [5e-4, "o33p hno2 hcochest"],
  [3e-5, "o31d ch2om ch2or hcocho hcochob ch3cocho"],
  [3e-6, "hno3 hno4 h2o2 ch3cho ch3o2h ch3coch3 ch3coo2h ch3coc2h5 ch3ono2"],
];

function loadRadm2(folder: string): Model {
  const rates = PHOTOLYSIS.flatMap(([rate, names]) =>
    names.split(" ").map((name) => [`J_Pj_${name}`, `${rate}*SUN`]),
  );
  const model = {
    mechanism: "radm2/radm2.def",
    span: [43_200, 129_600],
    atol: 1,
    parameters: { TEMP: T, C_M: AIR, H2O: 3e17, rc_n2o5: 1e-4 },
    definitions: { M: "C_M", ...Object.fromEntries(rates) },
    states: { O3: "40*ppb", NO2: "5*ppb", CO: "200*ppb", CH4: "1.8*ppm", ISO: "ppb", TOL: "ppb" },
  };
  return parseModel(JSON.stringify(model), join(folder, "radm2.json"));
}

/** With every species at 1, the rate of a reaction among them is its coefficient. */
async function checkCoefficients(model: Model): Promise<void> {
  const equations = model.spec.reactions?.map(({ equation }) => equation) ?? [];
  const outputs = Object.keys(COEFFICIENTS).map((text) => [
    text,
    `rate(R${equations.indexOf(text) + 1})`,
  ]);
  const { values } = await solve(model, {
    backend: "cpu",
    saveAt: [43_200],
    set: Object.fromEntries(model.states.map((name) => [name, 1])),
    outputs: Object.fromEntries(outputs),
  });
  const errors = Object.values(COEFFICIENTS).map((right, i) => Math.abs(values[i] / right - 1));
  const worst = Math.max(...errors);
  report({
    what: `radm2, ${errors.length} coefficients`,
    found: `relative error ${worst.toExponential(1)}`,
    needs: "under 1e-12, and no warning",
    passed: worst < 1e-12 && model.spec.warnings === undefined,
  });
}

export async function checkRadm2(
  folder: string,
  backends: readonly ("cpu" | "gpu")[],
): Promise<void> {
  const model = loadRadm2(folder);
  await checkCoefficients(model);
  const tight = await solve(model, { backend: "cpu", rtol: 1e-9, audit: false });
  for (const backend of backends) {
    const { ok, values, precisions } = await solve(model, { backend, rtol: 1e-4, audit: false });
    const digits = mixedDigits(values, tight.values, [1e4]);
    report({
      what: `radm2, a day on the ${backend.toUpperCase()}, rtol 1e-4`,
      found: `mescd ${digits.toFixed(1)} against rtol 1e-9`,
      needs: "2.5",
      passed: tight.ok && ok && digits >= 2.5 && (backend === "cpu" || precisions.f64 === 0),
    });
  }
}
