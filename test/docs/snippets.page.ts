/**
 * Runs a module, and gives the arguments of each of its calls of `console.log`. Under vitest and in
 * the page alike.
 */
export async function printedBy(path: string): Promise<string[]> {
  const { log } = console;
  const lines: string[] = [];
  console.log = (...values: unknown[]) =>
    void lines.push(
      values.map((value) => (typeof value === "object" ? "[object]" : String(value))).join(" "),
    );
  try {
    await import(path);
  } finally {
    console.log = log;
  }
  return lines;
}
