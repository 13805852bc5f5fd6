// Every block fenced as `js` in the README and in docs/ runs, as a module. Words after `js` say
// how:
//   browser     in Chrome, not in Node
//   continued   after the page's previous block, in the same module and place
// A block fenced as `text output` straight after one is what it must print.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { afterAll, expect, it } from "vitest";
import { ENTRIES } from "../support/entries.js";
import { inPage } from "../support/page.js";
import { root, servedPath } from "../support/paths.js";
import { type Block, blocksOf } from "./blocks.js";
import { printedBy } from "./snippets.page.js";

/** What a page's prose leaves to the reader. */
const GIVEN: Record<string, (blocks: Block[]) => Record<string, unknown>> = {
  "docs/models.md": ([first]) => ({ spec: JSON.parse(first.text) }),
  "docs/mechanisms.md": () => ({
    def: "#INCLUDE smog.spc\n#INCLUDE smog.eqn\n#INITVALUES\nA = 1e9;\n#INLINE F90_INIT\nTSTART = 0\nTEND = 60\nTEMP = 290\n#ENDINLINE\n",
    spc: "#DEFVAR\nA = IGNORE;\nB = IGNORE;\n",
    eqn: "#EQUATIONS\nA = B : 1e-4*TEMP;\n",
  }),
};

function programsOf(page: string) {
  const blocks = blocksOf(page);
  const given = Object.entries(GIVEN[page]?.(blocks) ?? {})
    .map(([name, value]) => `const ${name} = ${JSON.stringify(value)};\n`)
    .join("");
  const programs: { place: string; platform: "browser" | "node"; code: string; output: string }[] =
    [];
  blocks.forEach(({ words, text, line }, i) => {
    if (words[0] !== "js") return;
    if (!words.includes("continued"))
      programs.push({
        place: `${page}:${line}`,
        platform: words.includes("browser") ? "browser" : "node",
        code: given,
        output: "",
      });
    const program = programs[programs.length - 1];
    program.code += text;
    if (blocks[i + 1]?.words.join(" ") === "text output") program.output += blocks[i + 1].text;
  });
  return programs;
}

const pages = [
  "README.md",
  ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`),
].filter((page) => page.endsWith(".md") && existsSync(join(root, page)));
// Inside the repository, which is all that the page's server offers.
mkdirSync(join(root, ".cache"), { recursive: true });
const folder = mkdtempSync(join(root, ".cache", "snippets-"));
afterAll(() => rmSync(folder, { recursive: true }));

it.each(pages.flatMap(programsOf))("$place runs", async ({ place, platform, code, output }) => {
  const file = join(folder, `${place.replace(/\W/g, "-")}.ts`);
  writeFileSync(
    file,
    code.replace(
      /from "(blendode[^"]*)"/g,
      (_, entry: string) => `from ${JSON.stringify(relative(folder, ENTRIES[entry][platform]))}`,
    ),
  );
  const printed = await (platform === "node"
    ? printedBy(file)
    : inPage<string[]>(
        new URL("./snippets.page.ts", import.meta.url),
        "printedBy",
        servedPath(file),
      ));
  if (output) expect(`${printed.join("\n")}\n`).toBe(output);
});
