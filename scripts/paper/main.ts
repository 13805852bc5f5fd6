// Writes docs/paper.md and its figures.
import { mkdirSync, writeFileSync } from "node:fs";
import { introduction } from "./introduction.js";
import { loci } from "./loci.js";
import { matrices } from "./matrices.js";
import { tables } from "./tables.js";
import { workPrecision } from "./work/section.js";

const docs = new URL("../../docs/", import.meta.url);
const sections = [introduction(), tables(), matrices(), loci(), await workPrecision()];

const page = `${sections.flatMap(({ blocks }) => blocks).join("\n\n")}\n`;
for (const [path, text] of [
  ["paper.md", page],
  ...sections.flatMap(({ files }) => Object.entries(files ?? {})),
]) {
  const file = new URL(path, docs);
  mkdirSync(new URL(".", file), { recursive: true });
  writeFileSync(file, text);
  console.log(`wrote docs/${path}`);
}
