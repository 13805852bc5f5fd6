/** One part of docs/paper.md. */
export interface Section {
  /** Blocks of Markdown, starting with the heading. */
  readonly blocks: readonly string[];
  /** The text of each file that the blocks link to, by its path from docs/. */
  readonly files?: Readonly<Record<string, string>>;
}

/** A Markdown table. Its first `labels` columns are aligned left, and the rest right. */
export function table(
  header: readonly string[],
  rows: readonly (readonly (string | number)[])[],
  labels = 0,
): string {
  return [header, header.map((_, i) => (i < labels ? "---" : "--:")), ...rows]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}

export function code(text: string, language = "text"): string {
  return ["```" + language, text, "```"].join("\n");
}
