import { memoryOf } from "../../src/backends/cpu/wasm/assembler.js";
import { compileCpu } from "../../src/backends/cpu/compile.js";
import { timed } from "../../src/bench/timing.js";
import { withOptions, withRtol } from "../../src/bench/workload.js";
import { PRECISION_RULES } from "../../src/tuning/precision.js";
import { schemesFor } from "../../src/method/scheme.js";
import type { Model } from "../../src/model/spec.js";
import { systemOf } from "../../src/model/system/system.js";
import { TURNS, race, tableOf, targetsOf, type Heats } from "../heats.js";
import { aimingAt, emep, pollution } from "../problems.js";
import { profileOf, profileTable, type Classifier, type Profile } from "../profile.js";
import { describeLibrary } from "../race.js";
import type { Section } from "../section.js";

const CASES = [
  { problem: pollution, target: 5, sample: 64 },
  { problem: pollution, target: 8, sample: 64 },
  { problem: emep, target: 4, sample: 16 },
  { problem: emep, target: 7, sample: 16 },
];
const LEAST_RATIO = 4;

const KERNELS: readonly (readonly [RegExp, string])[] = [
  [/^solve$/, "Sparse solves"],
  [/^factor$/, "Factorising"],
  [/^rhs$/, "The equations"],
  [/^linearise$/, "The Jacobian"],
  [/^(clock|time)$/, "Functions of time"],
  [/^sweep\d+$/, "The sweeps' sums over stages"],
  [/^(open|close)\d+$/, "First guess, history and error estimate"],
];

const SCRIPT = "The controller, and the rest in JavaScript";

/** The sampler knows WebAssembly functions by number only, and an exported function's own name is that number. */
async function kernelsOf(model: Model): Promise<Classifier> {
  const program = await compileCpu(
    systemOf(model),
    schemesFor(4, PRECISION_RULES.f64.highestChosenOrder, 2),
  );
  const env = { memory: memoryOf(program.bytes) };
  const ofModel = new WebAssembly.Instance(program.model, {
    env,
    Math: Math as unknown as WebAssembly.ModuleImports,
  }).exports;
  const ofMethod = new WebAssembly.Instance(program.method, { env, model: ofModel }).exports;
  let methodUrl = "";
  return ({ url, functionName }, caller) => {
    if (!functionName.startsWith("wasm-function")) return url.includes("/src/") ? SCRIPT : caller;
    if (caller === SCRIPT) methodUrl ||= url;
    const [name = ""] =
      Object.entries(url === methodUrl ? ofMethod : ofModel).find(
        ([, kernel]) => functionName === `wasm-function[${(kernel as () => void).name}]`,
      ) ?? [];
    return KERNELS.find(([pattern]) => pattern.test(name))?.[1] ?? caller;
  };
}

export const cvode: Section<Heats & { profiled: number; profile: Profile }> = {
  name: "cvode",
  title: "The CPU against CVODE",
  seconds: 36,

  async measure(context, budget) {
    const library = context.cvode();
    const cases = context.quick ? CASES.slice(0, 1) : CASES;
    const races = [];
    for (const [i, { problem, target, sample }] of cases.entries())
      races.push(await race(problem, target, sample, budget.share(cases.length - i)));
    const profiled = Math.max(
      0,
      cases.findIndex(({ problem }) => problem === emep),
    );
    const [{ problem, target }, { rtol, members }] = [cases[profiled], races[profiled].entries[0]];
    const workload = withOptions(withRtol(aimingAt(problem, target), rtol), {
      backend: "cpu",
      workers: 1,
    });
    return {
      library,
      races,
      profiled,
      profile: await profileOf(() => timed(workload, 4 * members), await kernelsOf(problem.model)),
    };
  },

  present(heats) {
    const { title, target } = heats.races[heats.profiled];
    return {
      blocks: [
        `One core each. Each solver gets the loosest rtol, in quarters of a decade, at which its median digits reach the target. atol keeps
its ratio to rtol, so both are judged by one measure. They then take turns on the same members, warm, and the best of up to ${TURNS}
turns counts. Our time is the whole call of \`solve\`; CVODE's is its solves alone, with [every advantage](../bench/cvode/README.md) and
the faster of its two linear solvers. ${describeLibrary(heats.library)}`,
        tableOf(heats),
        `Our time on ${title} at ${target} digits is spread as follows. A sweep solves twice for each stage, where an iteration of BDF solves once,
and WebAssembly's vectors hold two numbers and have no fused multiply-add.`,
        profileTable(heats.profile),
      ],
      targets: targetsOf(heats, LEAST_RATIO),
    };
  },
};
