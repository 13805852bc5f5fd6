// `runStudy`: plans a study, solves its chunks, and collects them into a result.
import { checkObject } from "../model/check.js";
import { InputError, rejectUnknownKeys, show } from "../model/errors.js";
import type { Model } from "../model/spec.js";
import type { Platform } from "../schedule/platform.js";
import { CONTROLS } from "./check-study.js";
import { solveChunks } from "./chunks.js";
import { Collector } from "./collect.js";
import { planStudy } from "./plan.js";
import type { Chunk, Controls, Study, StudyResult } from "./types.js";

export interface RunOptions extends Controls {
  /**
   * Gets each chunk in order. The next is not delivered until its promise, if it returns one, has
   * settled. Meanwhile a GPU finishes the chunks that are in flight, and no more.
   */
  readonly onChunk?: (chunk: Chunk) => unknown;
}

/**
 * Samples, solves and summarises, with memory that does not grow with the members. It rejects as
 * `solve` does.
 */
export type RunStudy = (model: Model, study: Study, options?: RunOptions) => Promise<StudyResult>;

export function studiesOn(platform: Platform): RunStudy {
  return async (model, study, options = {}) => {
    rejectUnknownKeys(
      checkObject(options, "options"),
      CONTROLS,
      "options",
      "an option of runStudy",
    );
    for (const key of ["onChunk", "onProgress"] as const) {
      if (options[key] !== undefined && typeof options[key] !== "function")
        throw new InputError(key, `must be a function, but is ${show(options[key])}.`);
    }
    const { onChunk, ...controls } = options;
    const plan = planStudy(model, study);
    const collector = new Collector(plan);
    for await (const chunk of solveChunks(plan, platform, controls)) {
      collector.add(chunk);
      await onChunk?.(chunk);
    }
    return collector.finish();
  };
}
