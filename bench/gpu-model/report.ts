// The figures, as Markdown.
import { table } from "../../scripts/pages/markdown.js";
import { rounded } from "../../src/bench/wording.js";
import { GPU_COST } from "../../src/tuning/costs.js";
import { percent } from "../harness/wording.js";
import { CARD } from "./card.js";
import type { Estimate } from "./estimate.js";
import type { CompiledKernels } from "./kernels.js";
import type { WholeRun } from "./whole-run.js";

const whole = (value: number): string => Math.round(value).toLocaleString("en-US");

export function compiledReport(kernels: CompiledKernels): string {
  const header = [
    "Kernel",
    "Invocations",
    "Registers",
    "Spills",
    "Scratch, B",
    "Workgroup memory, B",
    "Instructions",
    "Compiling, s",
  ];
  const rows = [...kernels].map(([name, kernel]) => [
    name,
    kernel.invocations,
    kernel.registers,
    kernel.spills,
    whole(kernel.scratchBytes),
    whole(kernel.sharedBytes),
    whole(kernel.instructions),
    kernel.seconds.toFixed(2),
  ]);
  return `Compiled for ${CARD.chip}, in the guarded form:\n\n${table(header, rows, 1)}`;
}

function countedReport({ kernels, recorded, unfinished }: Estimate): string {
  const header = [
    "Kernel",
    "Dispatches",
    "Instructions",
    "Lanes busy",
    "Buffers, B",
    "Scratch, B",
    "Words that agree",
  ];
  const rows = kernels.map((kernel) => [
    kernel.name,
    whole(kernel.dispatches),
    whole(kernel.instructions),
    percent(kernel.busy),
    whole(kernel.bufferBytes),
    whole(kernel.scratchBytes),
    percent(kernel.agreement, 1),
  ]);
  const caveat = unfinished > 0 ? `, of which ${unfinished} stopped early` : "";
  return `Counted for a workgroup, in a run of ${recorded} members${caveat}:\n\n${table(header, rows, 1)}`;
}

function modelledReport({ kernels, ensembles }: Estimate, index: number): string {
  const { members, batch, seconds } = ensembles[index];
  const costs = kernels.map(({ dispatches, times }) => dispatches * times[index].seconds);
  const total = costs.reduce((sum, cost) => sum + cost);
  const rows = kernels.map(({ name, times }, i) => [
    name,
    times[index].bound,
    rounded(1e3 * times[index].seconds),
    percent(costs[i] / total),
  ]);
  return (
    `Modelled, not measured: ${whole(members)} members in batches of ${whole(batch)} ` +
    `take ${rounded(seconds)} s, which is ${rounded(members / seconds)} members a second.\n\n` +
    table(["Kernel", "Bound by", "A dispatch, ms", "Share of the time"], rows, 2)
  );
}

export function estimateReport(estimate: Estimate): string {
  const modelled = estimate.ensembles.map((_, index) => modelledReport(estimate, index));
  return [countedReport(estimate), ...modelled].join("\n\n");
}

export function wholeRunReport(runs: readonly WholeRun[]): string {
  const header = ["Members", "Kernels, s", "Controller, s", "Whole run, s", "Members a second"];
  const rows = runs.map((run) => [
    whole(run.members),
    rounded(run.kernels),
    rounded(run.controller),
    rounded(run.whole),
    rounded(run.members / run.whole),
  ]);
  const readback = `${1e3 * GPU_COST.readback} ms`;
  const title = `Modelled, with ${readback} for a readback and the controller as measured here:`;
  return `${title}\n\n${table(header, rows, 0)}`;
}
