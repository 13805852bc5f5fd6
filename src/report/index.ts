// `blendode/report`: a study as one page, with no script and nothing to fetch.
import type { StudyResult } from "../uq/types.js";
import { AUDIT_CONSEQUENCE, plural } from "../uq/wording.js";
import { healthSection } from "./health.js";
import { type Markup, leadParagraph, markup } from "./html.js";
import { sensitivitySection } from "./indices.js";
import { setupSection } from "./setup.js";
import { bandsSection, histogramSection, summarySection } from "./spread.js";
import { STYLE } from "./style.js";
import { surfaceSection } from "./surface.js";

export interface ReportOptions {
  /** Default: the model's name. */
  readonly title?: string;
  /** The version of blendode, for the footer. */
  readonly version?: string;
}

/** What a reader must know before believing any figure. */
function verdicts({
  health: { members, failed, audit },
  sensitivity,
  summaries,
}: StudyResult): Markup[] {
  const gaps = Object.keys(summaries).filter((output) =>
    summaries[output].some(({ missing }) => missing > failed),
  );
  const alarms = [
    ...(audit?.passed === false ? [`The audit failed. ${AUDIT_CONSEQUENCE}`] : []),
    ...(failed > 0
      ? [
          `${failed.toLocaleString("en-US")} of ${plural(members, "member")} failed. The figures leave them out, and so describe only the inputs that could be solved. See Health, below.`,
        ]
      : []),
    ...(gaps.length > 0
      ? [`Some members gave no finite value of ${gaps.join(", ")}, and are left out there.`]
      : []),
    ...(sensitivity?.warnings ?? []),
  ];
  const solved =
    failed === 0 && audit?.passed !== false
      ? [markup`<p class="verdict">${plural(members, "member")} solved, and none failed.</p>`]
      : [];
  return [...solved, ...alarms.map((alarm) => markup`<p class="verdict alarm">${alarm}</p>`)];
}

/** The whole page, as HTML. */
export function renderReport(
  result: StudyResult,
  { title = result.model.name, version }: ReportOptions = {},
): string {
  const hasSummaries = Object.keys(result.summaries).length > 0;
  const sections = [
    sensitivitySection(result),
    surfaceSection(result),
    hasSummaries && [bandsSection(result), histogramSection(result), summarySection(result)],
    setupSection(result),
    healthSection(result),
  ];
  const program = version ? `blendode ${version}` : "blendode";
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<header><h1>${title}</h1>${leadParagraph(result.model.about)}${verdicts(result)}</header>
<main>
${sections}</main>
<footer>Made with ${program}. The figures are drawn with Observable Plot.</footer>
</body>
</html>
`.text;
}
