// The races against CVODE, as the page shows them.
import { bullets, paragraph, table } from "../../scripts/pages/markdown.js";
import { rateOf } from "../../src/bench/timing.js";
import { rounded } from "../../src/bench/wording.js";
import type { CvodeLibrary } from "../cvode/index.js";
import type { Highlight } from "../harness/section.js";
import { MOST_TURNS, type Entry, type Race, type Races } from "./race.js";

const HEADER = [
  "Problem",
  "Digits",
  "Distinct members",
  "Solver",
  "rtol",
  "Median digits",
  "ms a member",
  "Speed-up",
];

function speedUp({ entries: [ours, theirs] }: Race): string {
  return rounded(rateOf(ours) / rateOf(theirs));
}

function cellsOf(entry: Entry): string[] {
  const milliseconds = rounded(1e3 / rateOf(entry));
  return [entry.name, entry.rtol.toExponential(1), entry.digits.toFixed(2), milliseconds];
}

export function tableOf({ races }: Races): string {
  const rows = races.flatMap((race) => {
    const [ours, theirs] = race.entries;
    return [
      [race.title, race.target, race.sample, ...cellsOf(ours), speedUp(race)],
      ["", "", "", ...cellsOf(theirs), ""],
    ];
  });
  return table(HEADER, rows, 1);
}

export function highlightsOf({ library, races }: Races): Highlight[] {
  const caveat = library.build === "optimised" ? "" : " (CVODE may be unoptimised)";
  return races.map((race) => [
    `${race.title} at ${race.target} digits, speed-up over CVODE on one core${caveat}`,
    speedUp(race),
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
    paragraph(`CVODE is the usual compiled BDF solver for stiff equations. Here both solvers have
      one core, and must reach the same digits. The speed-up is CVODE's time over blendode's.`),
    tableOf(races),
    bullets([
      `Each solver gets the loosest rtol, in quarters of a decade, at which its median member has
        the digits asked for. atol keeps its ratio to rtol, so digits mean the same for both.`,
      `Once warm, the solvers take turns on the same members. The fastest of up to ${MOST_TURNS}
        turns counts.`,
      `blendode's time is the whole call of \`solve\`. CVODE's is its integration alone, with
        [a compiled model and Jacobian](../bench/cvode/README.md) and the faster of its two linear
        solvers.`,
      describeLibrary(races.library),
    ]),
  ];
}
