import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { rounded } from "../../src/bench/wording.js";
import type { Section } from "../section.js";
import { below } from "../targets.js";

interface Start {
  readonly total: number;
  readonly loaded: number;
  readonly compile: number;
  readonly solve: number;
}

const MOST_SECONDS = 1;
const MOST_STARTS = 7;

function start(): Start {
  const began = performance.now();
  const printed = execFileSync(
    process.execPath,
    [fileURLToPath(new URL("../cold-start.js", import.meta.url))],
    { encoding: "utf8" },
  );
  return { total: (performance.now() - began) / 1000, ...JSON.parse(printed) };
}

export const coldStart: Section<{ starts: readonly Start[] }> = {
  name: "cold-start",
  title: "Cold start",
  seconds: 4,

  async measure(_, budget) {
    const starts = [start()];
    while (starts.length < MOST_STARTS && starts[0].total < budget.left) starts.push(start());
    return { starts };
  },

  present({ starts }) {
    const { total, loaded, compile, solve } = starts.toSorted((a, b) => a.total - b.total)[
      starts.length >> 1
    ];
    return {
      blocks: [
        `A new Node process that solves one EMEP member on the CPU takes ${rounded(total)} s from start to exit, as the median of ${starts.length}. Of that,
${rounded(loaded)} s go to starting and importing, ${rounded(compile)} s to compiling and ${rounded(solve)} s to solving.`,
      ],
      targets: [below("One EMEP member from a cold start", total, MOST_SECONDS, " s")],
    };
  },
};
