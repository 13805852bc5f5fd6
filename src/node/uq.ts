// `blendode/uq` as Node sees it.
import { studiesOn, type RunStudy } from "../uq/study.js";
import { node } from "./platform.js";

export * from "../uq/index.js";

export const runStudy: RunStudy = studiesOn(node);
