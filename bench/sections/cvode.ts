import { paragraph } from "../../scripts/pages/markdown.js";
import { timed } from "../../src/bench/timing.js";
import { withRtol } from "../../src/bench/workload.js";
import { emep, pollution } from "../equal-digits/courses.js";
import { race, type Races } from "../equal-digits/race.js";
import { describeRaces, highlightsOf } from "../equal-digits/wording.js";
import { profileOf, profileTable, type Classifier, type Profile } from "../harness/profile.js";
import type { Section } from "../harness/section.js";

const CASES = [
  { course: pollution, target: 4 },
  { course: pollution, target: 7 },
  { course: emep, target: 3 },
  { course: emep, target: 4 },
  { course: emep, target: 6 },
];

/** The place among those of the one that is profiled. A quick run has only the first. */
const PROFILED = 3;

/** The part of the profile for each exported kernel. What a kernel calls counts towards it. */
const KERNELS: readonly (readonly [RegExp, string])[] = [
  [/^solveTwice$/, "Sparse solves"],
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
  title: "The CPU against CVODE and Rodas4",
  seconds: 60,

  async measure(context, budget) {
    const library = context.cvode();
    const cases = context.quick ? CASES.slice(0, 1) : CASES;
    const races = [];
    for (const [i, { course, target }] of cases.entries()) {
      races.push(await race(course, target, budget.share(cases.length - i)));
    }
    const profiled = context.quick ? 0 : PROFILED;
    const { rtol, members } = races[profiled].entries[0];
    const workload = withRtol(cases[profiled].course, rtol);
    const profile = await profileOf(() => timed(workload, PROFILED_TURNS * members), partOf);
    return { library, races, profiled, profile };
  },

  present(data) {
    const { title, target } = data.races[data.profiled];
    return {
      blocks: [
        ...describeRaces(data),
        paragraph(`On ${title} at ${target} digits, blendode's time divides as below. A step
          costs more than one of Rodas4, so blendode leads only where it takes far fewer. A sweep,
          which is one iteration on a step's implicit equations, solves twice for each stage. And
          WebAssembly's vectors have only 16 bytes. [design.md](design.md#the-cpu) has what other
          designs would gain.`),
        profileTable(data.profile),
      ],
      highlights: highlightsOf(data),
    };
  },
};
