// Text of the form `name(a, b)`.

/**
 * Splits at the commas that are outside all brackets. Undefined if a bracket closes before it
 * opens.
 */
export function splitArguments(text: string): string[] | undefined {
  const parts: string[] = [];
  let depth = 0;
  let start = 0;
  for (let i = 0; i < text.length; i++) {
    if (text[i] === "(") depth++;
    if (text[i] === ")") depth--;
    if (depth < 0) return undefined;
    if (text[i] === "," && depth === 0) {
      parts.push(text.slice(start, i).trim());
      start = i + 1;
    }
  }
  return [...parts, text.slice(start).trim()];
}

/** The name and the arguments, if the whole text is one call. */
export function parseCall(text: string): { name: string; args: string[] } | undefined {
  const [, name, inside] = /^(\w+)\s*\((.*)\)$/s.exec(text.trim()) ?? [];
  const args = name === undefined ? undefined : splitArguments(inside);
  return args && { name, args };
}
