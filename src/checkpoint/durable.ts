// Writes files that are whole or absent after a crash or a power cut.
// The calls are synchronous so that a signal's handler runs after a finished chunk is stored, and
// never in between.
import {
  closeSync,
  existsSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { createDraft, isDraft } from "../io/replace-file.js";
import { errorCode } from "../io/system-error.js";

type Content = readonly (string | Uint8Array)[];

/** A younger draft may belong to a shard that is writing it, on a machine whose clock differs. */
const ABANDONED_AFTER_MS = 24 * 3600 * 1000;

/** What a file system answers when it has no hard links, or cannot flush a folder. */
const UNSUPPORTED = new Set<string | undefined>(["EPERM", "EINVAL", "ENOTSUP", "ENOSYS", "EISDIR"]);

function flush(path: string, flags: string, content: Content): void {
  const file = openSync(path, flags);
  try {
    for (const part of content) writeFileSync(file, part);
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** A new name is safe only when its folder has reached the disk too. */
function flushFolder(folder: string): void {
  try {
    flush(folder, "r", []);
  } catch (error) {
    if (!UNSUPPORTED.has(errorCode(error))) throw error;
  }
}

function makeFolder(folder: string): void {
  if (existsSync(folder)) return;
  makeFolder(dirname(folder));
  mkdirSync(folder, { recursive: true });
  flushFolder(dirname(folder));
}

function publish(
  path: string,
  content: Content,
  move: (draft: string, path: string) => void,
): void {
  makeFolder(dirname(resolve(path)));
  const draft = createDraft(path);
  try {
    flush(draft, "r+", content);
    move(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
  flushFolder(dirname(path));
}

export function writeDurably(path: string, content: Content): void {
  publish(path, content, renameSync);
}

/**
 * Leaves a file that is already there alone. Of several processes that race, one wins, since a link
 * never replaces.
 */
export function createDurably(path: string, content: Content): void {
  publish(path, content, (draft) => {
    try {
      linkSync(draft, path);
    } catch (error) {
      if (existsSync(path)) return;
      if (!UNSUPPORTED.has(errorCode(error))) throw error;
      renameSync(draft, path);
    }
  });
}

/** A process that is killed while it writes leaves its draft behind. */
export function removeAbandonedDrafts(folder: string): void {
  if (!existsSync(folder)) return;
  for (const name of readdirSync(folder).filter(isDraft)) {
    const draft = join(folder, name);
    const found = statSync(draft, { throwIfNoEntry: false });
    if (found && Date.now() - found.mtimeMs > ABANDONED_AFTER_MS) rmSync(draft, { force: true });
  }
}
