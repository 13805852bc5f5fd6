// The races against the peers, as the page shows them.
import { bullets, paragraph, table } from "../../scripts/pages/markdown.js";
import { rateOf } from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import type { CvodeLibrary } from "../peers/cvode/index.js";
import type { Highlight } from "../harness/section.js";
import { MOST_TURNS, type Entry, type Races } from "./race.js";

const HEADER = [
  "Problem",
  "Digits",
  "atol / rtol",
  "Solver",
  "rtol",
  "Median digits",
  "ms a member",
  "Speed-up",
];

function speedUp(ours: Entry, theirs: Entry): string {
  return rounded(rateOf(ours) / rateOf(theirs));
}

function cellsOf(entry: Entry): string[] {
  const milliseconds = rounded(1e3 / rateOf(entry));
  return [entry.name, entry.rtol.toExponential(1), entry.digits.toFixed(2), milliseconds];
}

export function tableOf({ races }: Races): string {
  const rows = races.flatMap(({ title, target, floor, entries: [ours, ...peers] }) => [
    [title, target, floor.toExponential().replace("+", ""), ...cellsOf(ours), ""],
    ...peers.map((peer) => ["", "", "", ...cellsOf(peer), speedUp(ours, peer)]),
  ]);
  return table(HEADER, rows, 1);
}

export function highlightsOf({ library, races }: Races): Highlight[] {
  const caveat = library.build === "optimised" ? "" : " (CVODE may be unoptimised)";
  return races.map(({ title, target, entries: [ours, ...peers] }) => [
    `${title} at ${target} digits, speed-up on one core${caveat}`,
    peers.map((peer) => `${speedUp(ours, peer)} over ${peer.name.split(",")[0]}`).join("; "),
  ]);
}

export function describeLibrary({ build, version }: CvodeLibrary): string {
  return build === "optimised"
    ? `CVODE is SUNDIALS ${version}, rebuilt from the distribution's source with
        \`-O3 -march=native\`.`
    : `CVODE is the installed SUNDIALS ${version}, which **may be unoptimised**, as Debian 12's
        is. These ratios may flatter blendode.`;
}

/** The table, between what it is for and how it was measured. */
export function describeRaces(races: Races): string[] {
  return [
    paragraph(`CVODE is the usual compiled BDF solver for stiff equations. Rodas4 is the Rosenbrock
      method that atmospheric chemists run, here as C that is generated for the model. Each solver
      has one core, and must reach the same digits. The speed-up is the peer's time over
      blendode's, so below 1 the peer is faster.`),
    tableOf(races),
    bullets([
      `Each solver gets the loosest rtol, in quarters of a decade, at which its median member has
        the digits asked for. atol keeps its ratio to rtol, so digits mean the same for all.`,
      `Once warm, the solvers take turns on the same members. The fastest of up to ${MOST_TURNS}
        turns counts.`,
      `blendode's time is the whole call of \`solve\`, with the audit off. A peer's is its
        integration alone, with [a compiled model and Jacobian](../bench/peers/README.md), and for
        CVODE the faster of its two linear solvers.`,
      describeLibrary(races.library),
    ]),
  ];
}
