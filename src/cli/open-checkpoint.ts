// A command's way into a checkpoint folder: which study it stores there, and whether the folder is that study's.
import { type Difference, differences } from "../checkpoint/differences.js";
import type { StudyDefinition } from "../checkpoint/manifest.js";
import { Store } from "../checkpoint/store.js";
import { InputError } from "../model/errors.js";
import { MOST_SUMMARIES, type Plan, planStudy } from "../uq/plan.js";
import { flagOf } from "./flag-names.js";
import { plural } from "./terminal.js";
import { version } from "./version.js";

const DIFFERENCES_SHOWN = 10;

export const NO_ROWS =
  "holds summaries but not the members, since its study was started without --out";

const placeOf = (folder: string): string => `--checkpoint ${folder}`;

export const findStore = (folder: string): Store | undefined => Store.open(folder, placeOf(folder));

/** For the commands that only read. */
export function openStore(folder: string): Store {
  const store = Store.open(folder, folder);
  if (!store)
    throw new InputError(
      folder,
      "is not a checkpoint folder: it has no manifest.json. Give the folder that --checkpoint named.",
    );
  return store;
}

/** Summaries are stored wherever they can be, so that a report can be asked for later. A folder that has members goes on with them. */
export function planToStore({ model, study, width }: Plan, existing: Store | undefined): Plan {
  return planStudy(model, {
    ...study,
    summaries: width <= MOST_SUMMARIES,
    rows: study.rows || existing?.manifest.plan.study.rows,
  });
}

function describe({ path: [option, ...names], text }: Difference): string {
  if (option === "rows") return `the folder ${NO_ROWS}`;
  const definition =
    { model: "the model", sensitivity: "the sensitivity method", groups: "the groups" }[option] ??
    flagOf(option);
  return `${[definition, ...names].join(", ")}: ${text}`;
}

export function checkSameStudy({ manifest, place }: Store, definition: StudyDefinition): void {
  const lines = differences(manifest, definition).map(describe);
  if (lines.length === 0) return;
  const more =
    lines.length > DIFFERENCES_SHOWN ? [`... and ${lines.length - DIFFERENCES_SHOWN} more`] : [];
  throw new InputError(
    place,
    `holds a different study:\n  ${[...lines.slice(0, DIFFERENCES_SHOWN), ...more].join("\n  ")}\nRepeat the first command to go on with that one, or choose another folder.`,
  );
}

export function openOrCreateStore(
  folder: string,
  existing: Store | undefined,
  definition: StudyDefinition,
): Store {
  const store = existing ?? Store.create(folder, placeOf(folder), definition, version);
  checkSameStudy(store, definition);
  return store;
}

/** A note, if there are more shards than work. */
export function idleShardNotes({ plan: { chunks } }: StudyDefinition, shards: number): string[] {
  return shards > chunks
    ? [
        `The study has ${plural(chunks, "chunk")}, which leaves ${plural(shards - chunks, "shard")} of ${shards} with nothing to do. A smaller --chunk-size makes more.`,
      ]
    : [];
}
