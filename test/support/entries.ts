import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./paths.js";

type Conditions = Record<"types" | "default", string> & { node?: string };

const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8")) as {
  exports: Record<string, Conditions | string>;
};
const sourceOf = (built: string): string =>
  join(root, built.replace("dist", "src").replace(/\.js$/, ".ts"));

/** The source of each entry of the package, by the name that users import, for each platform. */
export const ENTRIES: Record<string, { browser: string; node: string }> = Object.fromEntries(
  Object.entries(exports).flatMap(([path, entry]) =>
    typeof entry === "string"
      ? []
      : [
          [
            `blendode${path.slice(1)}`,
            { browser: sourceOf(entry.default), node: sourceOf(entry.node ?? entry.default) },
          ],
        ],
  ),
);
