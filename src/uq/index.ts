// `blendode/uq` as a browser sees it. Node has an entry of its own, with the same exports.
import { browser } from "../browser.js";
import { studiesOn, type RunStudy } from "./study.js";

export { histogram, quantile, type Histogram, type Quantile } from "./quantiles.js";
export { meanInterval, quantileInterval, type Interval } from "./intervals.js";
export { mergeSummaries } from "./summary.js";
export type { RunOptions } from "./study.js";
export type {
  Chunk,
  Health,
  MorrisIndex,
  Rows,
  Sensitivity,
  SobolIndex,
  Study,
  StudyResult,
  Summary,
  Surface,
} from "./types.js";

export const runStudy: RunStudy = studiesOn(browser);
