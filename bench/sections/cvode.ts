import { paragraph } from "../../scripts/pages/markdown.js";
import { timed } from "../../src/bench/timing.js";
import { withOptions, withRtol } from "../../src/bench/workload.js";
import { race, type Races } from "../equal-digits/race.js";
import { describeRaces, highlightsOf } from "../equal-digits/wording.js";
import { aimingAt, emep, pollution } from "../harness/problems.js";
import { profileOf, profileTable, type Classifier, type Profile } from "../harness/profile.js";
import type { Section } from "../harness/section.js";

const CASES = [
  { problem: pollution, target: 5, sample: 64 },
  { problem: pollution, target: 8, sample: 64 },
  { problem: emep, target: 4, sample: 16 },
  { problem: emep, target: 7, sample: 16 },
];

/** The part of the profile for each exported kernel. What a kernel calls counts towards it. */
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

const partOf: Classifier = ({ url, functionName }, caller) => {
  if (!url.startsWith("wasm:")) return url.includes("/src/") ? SCRIPT : caller;
  // Some versions of the engine put a dollar sign before a WebAssembly function's name.
  const name = functionName.replace(/^\$/, "");
  return KERNELS.find(([pattern]) => pattern.test(name))?.[1] ?? caller;
};

/** The profile runs this many times the members of a timed turn, to gather enough samples. */
const PROFILED_TURNS = 4;

export const cvode: Section<Races & { profiled: number; profile: Profile }> = {
  name: "cvode",
  title: "The CPU against CVODE",
  seconds: 36,

  async measure(context, budget) {
    const library = context.cvode();
    const cases = context.quick ? CASES.slice(0, 1) : CASES;
    const races = [];
    for (const [i, { problem, target, sample }] of cases.entries()) {
      races.push(await race(problem, target, sample, budget.share(cases.length - i)));
    }
    // EMEP is profiled, except in a quick run, which has only the first case.
    const profiled = context.quick ? 0 : cases.findIndex(({ problem }) => problem === emep);
    const { problem, target } = cases[profiled];
    const { rtol, members } = races[profiled].entries[0];
    const workload = withOptions(withRtol(aimingAt(problem, target), rtol), {
      backend: "cpu",
      workers: 1,
    });
    const profile = await profileOf(() => timed(workload, PROFILED_TURNS * members), partOf);
    return { library, races, profiled, profile };
  },

  present(data) {
    const { title, target } = data.races[data.profiled];
    return {
      blocks: [
        ...describeRaces(data),
        paragraph(`On ${title} at ${target} digits, blendode's time divides as below. Two things
          limit its lead. A sweep, which is one iteration on a step's implicit equations, solves
          twice for each stage, whereas an iteration of BDF solves once. And WebAssembly's vectors
          hold only two numbers, and have no fused multiply-add.`),
        profileTable(data.profile),
      ],
      highlights: highlightsOf(data),
    };
  },
};
