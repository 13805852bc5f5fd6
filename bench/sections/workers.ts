import { availableParallelism } from "node:os";
import { bestOfTurns, sizeFor, timed } from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import { withOptions } from "../../src/bench/workload.js";
import { Unavailable, type Section } from "../section.js";
import { atLeast } from "../targets.js";

const LEAST_SPEEDUP = 1.7;
/** Three turns of both, and the run that sizes them, in units of one worker's time. */
const LAPS = 5.5;

export const workers: Section<{ title: string; members: number; one: number; two: number }> = {
  name: "workers",
  title: "Two workers",
  seconds: 18,

  async measure({ flagship }, budget) {
    if (availableParallelism() < 2) throw new Unavailable("This machine has one core.");
    const workloads = [1, 2].map((count) =>
      withOptions(flagship, { backend: "cpu", workers: count }),
    );
    const members = await sizeFor((count) => timed(workloads[0], count), budget.left / LAPS, 2);
    const [one, two] = await bestOfTurns(
      workloads.map((workload) => () => timed(workload, members)),
      budget,
    );
    return { title: flagship.title, members, one: one.seconds, two: two.seconds };
  },

  present: ({ title, members, one, two }) => ({
    blocks: [
      `${members.toLocaleString("en-US")} members of ${title} take ${rounded(one)} s with one worker and ${rounded(two)} s with two, the second one's start included.`,
    ],
    targets: [atLeast(`${title}, two workers over one`, one / two, LEAST_SPEEDUP)],
  }),
};
