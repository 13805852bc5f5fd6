// How the solver fared, and where in the input space members failed.
import * as Plot from "@observablehq/plot";
import type { StudyResult } from "../uq/types.js";
import {
  describeAudit,
  describeBackends,
  describePrecisions,
  describeStatuses,
} from "../uq/wording.js";
import { COLOUR, axis, figure, legend, spansDecades } from "./figure.js";
import { type Markup, facts, leadParagraph, markup, section } from "./html.js";
import { extent, formatNumber, formatWithin } from "./numbers.js";

type Input = StudyResult["inputs"][number];

const RANGES_SHOWN = 4;

/**
 * The Kolmogorov–Smirnov distance between an input's values in the members that failed and in the
 * others.
 */
function separation({ failed, ok }: Input): number {
  // The difference of the two distribution functions jumps at each value.
  const jumps = [
    ...failed.map((x) => ({ x, size: 1 / failed.length })),
    ...ok.map((x) => ({ x, size: -1 / ok.length })),
  ]
    .filter(({ x }) => !Number.isNaN(x))
    .sort((a, b) => a.x - b.x);
  let gap = 0;
  let widest = 0;
  for (const [i, { x, size }] of jumps.entries()) {
    gap += size;
    if (x !== jumps[i + 1]?.x) widest = Math.max(widest, Math.abs(gap));
  }
  return widest;
}

function describeRanges({ name, failed, ok }: Input): string {
  const format = formatWithin(...extent([...failed, ...ok]));
  const range = (values: readonly number[]): string =>
    values.some(Number.isFinite) ? extent(values).map(format).join(" to ") : "no finite value";
  const whereFailed = `${name}: ${range(failed)} where they failed`;
  return ok.length > 0 ? `${whereFailed}, and ${range(ok)} where they did not` : whereFailed;
}

function scatter([across, up]: readonly (Input | undefined)[]): Markup | undefined {
  if (!across?.failed.some(Number.isFinite)) return undefined;
  const scale = ({ name, log, failed, ok }: Input): Plot.ScaleOptions => ({
    ...axis(name, [...failed, ...ok], log || spansDecades([...failed, ...ok])),
    inset: 8,
  });
  const points = (kind: "failed" | "ok"): unknown[][] =>
    across[kind].map((x, i) => [x, up ? up[kind][i] : kind]);
  const drawn = figure("Where members failed", {
    height: up ? 360 : 140,
    x: scale(across),
    y: up ? scale(up) : { label: null, type: "point" },
    marks: [
      Plot.dot(points("ok"), { fill: COLOUR.grey, r: 2 }),
      Plot.dot(points("failed"), { symbol: "times", stroke: COLOUR.alarm, r: 3 }),
      Plot.frame({ stroke: COLOUR.grey }),
    ],
  });
  return markup`${legend({ Failed: COLOUR.alarm, Ok: COLOUR.grey })}${drawn}`;
}

function failurePlaces({ inputs, health }: StudyResult): Markup | undefined {
  if (health.failed === 0 || inputs.length === 0) return undefined;
  const ranked = inputs
    .map((input) => ({ input, score: separation(input) }))
    .sort((a, b) => b.score - a.score)
    .map(({ input }) => input);
  const { failed, ok } = health.sample;
  const lead =
    "The inputs that best tell the failed members from the others, " +
    `in an even sample of ${failed.length} that failed and ${ok.length} that did not:`;
  const ranges = ranked
    .slice(0, RANGES_SHOWN)
    .map((input) => markup`<li>${describeRanges(input)}</li>`);
  return markup`${leadParagraph(lead)}\n<ul>${ranges}</ul>\n${scatter(ranked)}`;
}

function paragraphs(texts: readonly string[]): Markup[] | undefined {
  return texts.length > 0 ? texts.map((text) => markup`<p>${text}</p>`) : undefined;
}

export function healthSection(result: StudyResult): Markup {
  const { health } = result;
  const seconds = Object.values(health.seconds).reduce((sum, part) => sum + part);
  const panel = facts([
    ["Statuses", describeStatuses(health)],
    ["Precisions", describePrecisions(health)],
    ["Back end", describeBackends(health)],
    ["Audit", health.audit ? describeAudit(health.audit) : "none was made"],
    ["Time", `${formatNumber(seconds, 3)} s`],
    ["Notes", paragraphs(health.notes)],
    ["First failures", paragraphs(health.failures)],
  ]);
  return section("Health", undefined, panel, failurePlaces(result));
}
