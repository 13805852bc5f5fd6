// Opens a checkpoint folder for a command, and checks that it holds the study that was asked for.
import { type Difference, differences } from "../checkpoint/differences.js";
import { hasOnlyMoreSamples, obstacleToExtending } from "../checkpoint/extension.js";
import type { StudyDefinition } from "../checkpoint/manifest.js";
import { Store } from "../checkpoint/store.js";
import { InputError } from "../model/errors.js";
import { MOST_SUMMARIES, type Plan, planStudy } from "../uq/plan.js";
import { plural } from "../uq/wording.js";
import { flagOf } from "./flag-names.js";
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
      "is not a checkpoint folder: it has no manifest.json. " +
        "Give the folder that --checkpoint named.",
    );
  return store;
}

/**
 * Summaries are stored wherever they can be, so that a report can be asked for later. A folder that
 * has members goes on with them.
 */
export function planToStore({ model, study, width }: Plan, existing: Store | undefined): Plan {
  return planStudy(model, {
    ...study,
    summaries: width <= MOST_SUMMARIES,
    rows: study.rows || existing?.manifest.plan.study.rows,
  });
}

/** The parts of a study that have no flag of the same name. */
const PART_NAMES: Readonly<Record<string, string | undefined>> = {
  model: "the model",
  sensitivity: "the sensitivity method",
  groups: "the groups",
};

function describeDifference({ path, text }: Difference): string {
  const [option, ...names] = path;
  if (option === "rows") return `the folder ${NO_ROWS}`;
  const part = PART_NAMES[option] ?? flagOf(option);
  return `${[part, ...names].join(", ")}: ${text}`;
}

/** The study must be the folder's, or one that extends it. */
export function checkSameStudy({ manifest, place }: Store, definition: StudyDefinition): void {
  if (hasOnlyMoreSamples(manifest, definition)) {
    const obstacle = obstacleToExtending(manifest.plan);
    if (obstacle === undefined) return;
    throw new InputError(
      place,
      `holds this study with ${manifest.plan.study.samples} samples. ` +
        `More cannot be added, since ${obstacle}. Choose another folder.`,
    );
  }
  const all = differences(manifest, definition);
  if (all.length === 0) return;
  const lines = all.slice(0, DIFFERENCES_SHOWN).map(describeDifference);
  if (all.length > lines.length) lines.push(`... and ${all.length - lines.length} more`);
  throw new InputError(
    place,
    `holds a different study:\n  ${lines.join("\n  ")}\n` +
      "Repeat the first command to go on with that one, or choose another folder.",
  );
}

export function openOrCreateStore(
  folder: string,
  existing: Store | undefined,
  definition: StudyDefinition,
): Store {
  const store = existing ?? Store.create(folder, placeOf(folder), definition, version);
  checkSameStudy(store, definition);
  return hasOnlyMoreSamples(store.manifest, definition)
    ? store.extendedTo(definition, version)
    : store;
}

/** A note, if there are more shards than work. */
export function idleShardNotes({ plan }: StudyDefinition, shards: number): string[] {
  if (shards <= plan.chunks) return [];
  const note =
    `The study has ${plural(plan.chunks, "chunk")}, ` +
    `which leaves ${plural(shards - plan.chunks, "shard")} of ${shards} with nothing to do. ` +
    "A smaller --chunk-size makes more.";
  return [note];
}
