import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { paragraph } from "../../scripts/pages/markdown.js";
import { rounded } from "../../src/bench/wording.js";
import type { Section } from "../harness/section.js";

/** In seconds. */
interface Start {
  readonly total: number;
  readonly loaded: number;
  readonly compile: number;
  readonly solve: number;
}

const SCRIPT = fileURLToPath(new URL("cold-start.child.js", import.meta.url));
const MOST_STARTS = 7;

function start(): Start {
  const began = performance.now();
  const printed = execFileSync(process.execPath, [SCRIPT], { encoding: "utf8" });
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
    const sorted = starts.toSorted((a, b) => a.total - b.total);
    const { total, loaded, compile, solve } = sorted[Math.floor(sorted.length / 2)];
    return {
      blocks: [
        paragraph(`A new Node process that solves one EMEP member on the CPU takes
          ${rounded(total)} s from start to exit, as the median of ${starts.length} runs. Of that,
          ${rounded(loaded)} s go to starting and importing, ${rounded(compile)} s to compiling and
          ${rounded(solve)} s to solving.`),
      ],
      highlights: [["One EMEP member, from starting Node to its exit", `${rounded(total)} s`]],
    };
  },
};
