import { availableParallelism } from "node:os";
import { paragraph } from "../../scripts/pages/markdown.js";
import { bestOfTurns, sizeFor, timed } from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import { withOptions } from "../../src/bench/workload.js";
import { formatCount } from "../../src/uq/wording.js";
import { Unavailable } from "../harness/unavailable.js";
import type { Section } from "../harness/section.js";

interface Data {
  readonly title: string;
  readonly members: number;
  /** The seconds with one worker and with two. */
  readonly one: number;
  readonly two: number;
}

/** Three turns of both, and the run that finds their size, in units of one worker's time. */
const RUNS = 5.5;

export const workers: Section<Data> = {
  name: "workers",
  title: "Two workers",
  seconds: 18,

  async measure({ mainProblem }, budget) {
    if (availableParallelism() < 2) throw new Unavailable("This machine has one core.");
    const alone = withOptions(mainProblem, { backend: "cpu", workers: 1 });
    const paired = withOptions(mainProblem, { backend: "cpu", workers: 2 });
    const members = await sizeFor((count) => timed(alone, count), budget.left / RUNS, 2);
    const runners = [() => timed(alone, members), () => timed(paired, members)];
    const [one, two] = await bestOfTurns(runners, budget);
    return { title: mainProblem.title, members, one: one.seconds, two: two.seconds };
  },

  present: ({ title, members, one, two }) => ({
    blocks: [
      paragraph(`On the CPU, ${formatCount(members)} members of ${title} take ${rounded(one)} s with
        one worker thread and ${rounded(two)} s with two, a speed-up of ${rounded(one / two)}. That
        includes starting the second.`),
    ],
    highlights: [[`${title} on the CPU, speed-up from a second core`, rounded(one / two)]],
  }),
};
