// The fenced blocks of the manual's pages.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/paths.js";

export interface Block {
  readonly words: string[];
  readonly text: string;
  readonly line: number;
}

export function blocksOf(page: string): Block[] {
  const markdown = readFileSync(join(root, page), "utf8");
  return Array.from(
    markdown.matchAll(/^ *```(.*)\n([^]*?)^ *```$/gm),
    ({ 1: info, 2: text, index }) => ({
      words: info.split(" "),
      text,
      line: markdown.slice(0, index).split("\n").length,
    }),
  );
}

/** The arguments of each `npx blendode` in a block of shell commands. */
export function commandsOf({ text }: Block): string[][] {
  const lines = text.replaceAll("\\\n", " ").matchAll(/^npx blendode (.*)$/gm);
  return Array.from(lines, ([, line]) =>
    Array.from(line.matchAll(/'([^']*)'|\S+/g), ([word, quoted]) => quoted ?? word),
  );
}
