import { type BinaryLike, createHash } from "node:crypto";

/** The hash of the parts one after another, in hexadecimal. */
export function sha256(...parts: readonly BinaryLike[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}
