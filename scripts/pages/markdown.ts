// The Markdown of the generated pages, docs/paper.md and docs/performance.md.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** The text of each file, by its path from the page. */
export type Files = Readonly<Record<string, string>>;

export interface PagePart {
  /** Headings, paragraphs, tables and other blocks of Markdown. */
  readonly blocks: readonly string[];
  /** The files that the blocks link to. */
  readonly files?: Files;
}

const WIDTH = 100;

/** A space, unless the word after it would open a list or a quotation at the start of a line. */
const BREAKABLE_SPACE = / (?![-+*>#] |\d+[.)] )/;

/** Wraps the text afresh, so that its source may be indented and may hold values of any length. */
export function paragraph(text: string, width = WIDTH): string {
  const [first, ...words] = text.trim().replace(/\s+/g, " ").split(BREAKABLE_SPACE);
  const lines = [first];
  for (const word of words) {
    const longer = `${lines.at(-1)} ${word}`;
    if (longer.length <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines.join("\n");
}

export function bullets(items: readonly string[]): string {
  const indent = "  ";
  const wrapped = items.map((item) => paragraph(item, WIDTH - indent.length));
  return wrapped.map((item) => `- ${item.replaceAll("\n", `\n${indent}`)}`).join("\n");
}

/** A Markdown table. Its first `labels` columns are aligned left, and the rest right. */
export function table(
  header: readonly string[],
  rows: readonly (readonly (string | number)[])[],
  labels = 0,
): string {
  const alignments = header.map((_, i) => (i < labels ? "---" : "--:"));
  return [header, alignments, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export function code(text: string, language = "text"): string {
  return ["```" + language, text, "```"].join("\n");
}

/** The page, under the given name, and every file that it links to. */
export function assemblePage(name: string, parts: readonly PagePart[]): Files {
  const blocks = parts.flatMap((part) => part.blocks);
  const linked = parts.flatMap((part) => Object.entries(part.files ?? {}));
  return { [name]: `${blocks.join("\n\n")}\n`, ...Object.fromEntries(linked) };
}

export function writeFiles(folder: string, files: Files): void {
  for (const [path, text] of Object.entries(files)) {
    const file = join(folder, path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
}
