// Writes a file so that it appears, or replaces the old one, only when it is complete.
import { randomUUID } from "node:crypto";
import { closeSync, constants, openSync, rmSync } from "node:fs";
import { access, open, readlink, realpath, rename, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { beforeStopping } from "./signals.js";

export type Pieces = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/**
 * The file that a path leads to, though it may not exist yet. Renaming onto a link would replace
 * the link.
 */
async function followLinks(path: string): Promise<string> {
  const link = await readlink(path).catch(() => undefined);
  return link === undefined ? path : followLinks(resolve(await realpath(dirname(path)), link));
}

/**
 * An empty file to write into. It lies beside the target, since a rename cannot leave its file
 * system.
 */
export function createDraft(target: string): string {
  const draft = join(dirname(target), `.blendode-${randomUUID()}.tmp`);
  closeSync(openSync(draft, "wx"));
  return draft;
}

export const isDraft = (name: string): boolean => /^\.blendode-.*\.tmp$/.test(name);

/** Fails as `replaceFile` would, but leaves nothing behind. */
export async function checkReplaceable(path: string, exists: boolean): Promise<void> {
  // A rename needs no right to the old file, but a read-only file is meant to be kept.
  if (exists) await access(path, constants.W_OK);
  rmSync(createDraft(await followLinks(path)));
}

export async function replaceFile(path: string, pieces: Pieces): Promise<void> {
  const target = await followLinks(path);
  const old = await stat(target).catch(() => undefined);
  let draft: string | undefined;
  const discard = (): void => {
    if (draft !== undefined) rmSync(draft, { force: true });
  };
  const cancel = beforeStopping(discard);
  try {
    draft = createDraft(target);
    const file = await open(draft, "r+");
    try {
      if (old) await file.chmod(old.mode);
      for await (const piece of pieces) await file.writeFile(piece);
      // Otherwise a power cut could leave the new name on a file whose end never reached the disk.
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, target);
  } finally {
    discard();
    cancel();
  }
}
