// A study as `run` and `sensitivity` hand it over, once they have read their flags and files.
import type { Command } from "commander";
import type { Model } from "../model/spec.js";
import type { Study, Controls } from "../uq/types.js";
import type { Destinations } from "./destinations.js";
import type { LongRunFlags } from "./long-run-flags.js";

export interface StudyRequest {
  readonly model: Model;
  /** As the flags give it, with the number of workers. What it must keep follows from `to`. */
  readonly study: Study & Pick<Controls, "workers">;
  readonly to: Destinations;
  /** The columns of a members file that are not the model's. */
  readonly others?: ReadonlyMap<string, Float64Array>;
  /** About how the files were read. */
  readonly notes: readonly string[];
  /** The files that were read. */
  readonly inputFiles: readonly (string | undefined)[];
  readonly flags: LongRunFlags & { readonly quiet?: boolean };
  readonly command: Command;
}
