// `blendode/report`: a study as one page, with no script and nothing to fetch.
import { warningsOf } from "../uq/health.js";
import type { StudyResult } from "../uq/types.js";
import { AUDIT_CONSEQUENCE, plural, formatCount } from "../uq/wording.js";
import { coursesSection, endValuesSection } from "./courses.js";
import { healthSection } from "./health.js";
import { type Markup, leadParagraph, markup } from "./html.js";
import { indicesOverTimeSection } from "./indices-over-time.js";
import { sensitivitySection } from "./indices.js";
import { morrisPlaneSection } from "./morris-plane.js";
import { samplingErrorSection } from "./sampling-error.js";
import { scatterSection } from "./scatter.js";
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
function verdicts(result: StudyResult): Markup[] {
  const { model, health, sensitivity, summaries } = result;
  const { members, failed, audit } = health;
  const auditFailed = audit?.deviceFailed === true;
  const outputsWithGaps = Object.keys(summaries).filter((output) =>
    summaries[output].some(({ missing }) => missing > failed),
  );

  const alarms = [...(model.warnings ?? []), ...(result.warnings ?? [])];
  const isModelDoubted = alarms.length > 0;
  if (auditFailed) alarms.push(`The audit failed. ${AUDIT_CONSEQUENCE}`);
  if (failed > 0)
    alarms.push(
      `${formatCount(failed)} of ${plural(members, "member")} failed. ` +
        "The figures leave them out, and so describe only the inputs that could be solved. " +
        "See Health, below.",
    );
  const warnings = warningsOf(health);
  alarms.push(...warnings);
  if (outputsWithGaps.length > 0)
    alarms.push(
      `Some members gave no finite value of ${outputsWithGaps.join(", ")}, and are left out there.`,
    );
  alarms.push(...(sensitivity?.warnings ?? []));

  const banners = alarms.map((alarm) => markup`<p class="verdict alarm">${alarm}</p>`);
  if (isModelDoubted || failed > 0 || auditFailed || warnings.length > 0) return banners;
  const solved = `${plural(members, "member")} solved, and none failed.`;
  return [markup`<p class="verdict">${solved}</p>`, ...banners];
}

/** What the summaries show. */
function summarySections(result: StudyResult): (Markup | undefined)[] {
  if (Object.keys(result.summaries).length === 0) return [];
  if (result.courses) return [coursesSection(result), endValuesSection(result)];
  const sections = [
    scatterSection,
    bandsSection,
    histogramSection,
    summarySection,
    samplingErrorSection,
  ];
  return sections.map((sectionOf) => sectionOf(result));
}

/** The whole page, as HTML. */
export function renderReport(
  result: StudyResult,
  { title = result.model.name, version }: ReportOptions = {},
): string {
  const sections = [
    sensitivitySection(result),
    morrisPlaneSection(result),
    indicesOverTimeSection(result),
    surfaceSection(result),
    summarySections(result),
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
