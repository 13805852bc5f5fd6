import { TURNS, race, tableOf, targetsOf, type Heats } from "../heats.js";
import { emep, pollution } from "../problems.js";
import { describeLibrary } from "../race.js";
import type { Section } from "../section.js";

const CASES = [
  { problem: pollution, target: 5, sample: 64 },
  { problem: pollution, target: 8, sample: 64 },
  { problem: emep, target: 4, sample: 16 },
  { problem: emep, target: 7, sample: 16 },
];
const LEAST_RATIO = 4;

export const cvode: Section<Heats> = {
  name: "cvode",
  title: "The CPU against CVODE",
  seconds: 36,

  async measure(context, budget) {
    const library = context.cvode();
    const cases = context.quick ? CASES.slice(0, 1) : CASES;
    const races = [];
    for (const [i, { problem, target, sample }] of cases.entries()) races.push(await race(problem, target, sample, budget.share(cases.length - i)));
    return { library, races };
  },

  present(heats) {
    return {
      blocks: [
        `One core each. Each solver gets the loosest rtol, in quarters of a decade, at which its median digits reach the target. atol keeps
its ratio to rtol, so both are judged by one measure. They then take turns on the same members, warm, and the best of up to ${TURNS}
turns counts. Our time is the whole call of \`solve\`; CVODE's is its solves alone, with [every advantage](../bench/cvode/README.md) and
the faster of its two linear solvers. ${describeLibrary(heats.library)}`,
        tableOf(heats),
      ],
      targets: targetsOf(heats, LEAST_RATIO),
    };
  },
};
