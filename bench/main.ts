// `npm run bench`: runs the sections, saves their figures, and makes the page.
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { Command, InvalidArgumentError, Option } from "commander";
import { writeFiles } from "../scripts/pages/markdown.js";
import { Budget } from "../src/bench/budget.js";
import { list, number, repeatable } from "../src/cli/flag-values.js";
import { Context } from "./harness/context.js";
import { Unavailable } from "./harness/unavailable.js";
import { renderPage } from "./page.js";
import type { Section } from "./harness/section.js";
import { SECTIONS } from "./sections/index.js";
import { describeMachine, load, save, type Saved } from "./store.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const NAMES = SECTIONS.map(({ name }) => name);
/** The share of each time budget that a smoke run gets. */
const QUICK_SCALE = 0.04;

function sectionNames(text: string): string[] {
  const names = list(text);
  if (!names.every((name) => NAMES.includes(name)))
    throw new InvalidArgumentError(`The sections are ${NAMES.join(", ")}.`);
  return names;
}

function factor(text: string): number {
  if (!(number(text) > 0)) throw new InvalidArgumentError("It must be positive.");
  return number(text);
}

const flags = new Command("npm run bench --")
  .option(
    "--only <names>",
    `run only these sections: ${NAMES.join(", ")}`,
    repeatable(sectionNames),
  )
  .option("--scale <x>", "multiply every time budget by this", factor)
  .option(
    "--kpp <folder>",
    "where mcm_isoprene.json and its mechanism are, for the sections kpp and curves",
    process.env.KPP_MECHANISMS,
  )
  .option("--quick", "a smoke run on small problems, whose timings mean nothing")
  .addOption(
    new Option(
      "--docs",
      "write docs/performance.md from the saved figures, running nothing but what --only names",
    ).conflicts("quick"),
  )
  .parse()
  .opts<{ only?: string[]; scale?: number; kpp?: string; quick?: boolean; docs?: boolean }>();

const folder = join(ROOT, "results", flags.quick ? "bench-quick" : "bench");
const context = new Context(flags.quick ?? false, flags.kpp);
const scale = flags.scale ?? (flags.quick ? QUICK_SCALE : 1);

async function measure(section: Section): Promise<Pick<Saved, "data" | "leftOut">> {
  try {
    return { data: await section.measure(context, new Budget(scale * section.seconds)) };
  } catch (error) {
    if (error instanceof Unavailable) return { leftOut: error.message };
    throw error;
  }
}

async function run(section: Section): Promise<void> {
  console.log(`${section.name}: ${section.title}`);
  const start = performance.now();
  const outcome = await measure(section);
  const seconds = (performance.now() - start) / 1000;
  const date = new Date().toISOString();
  save(folder, section.name, { machine: describeMachine(), date, seconds, ...outcome });

  if (outcome.leftOut !== undefined) {
    console.log(`  left out. ${outcome.leftOut}`);
    return;
  }
  if (!flags.quick) {
    const { highlights = [] } = section.present(outcome.data);
    for (const [quantity, measured] of highlights) console.log(`  ${quantity}: ${measured}`);
  }
  console.log(`  took ${seconds.toFixed(1)} s`);
}

const chosen = flags.only ?? (flags.docs ? [] : NAMES);
for (const section of SECTIONS.filter(({ name }) => chosen.includes(name))) {
  try {
    await run(section);
  } catch (error) {
    // A section that breaks fails the run, but the others are still measured.
    console.error(error);
    process.exitCode = 1;
  }
}

const saved = load(folder, NAMES);
if (saved.size === 0) {
  console.error("No figures have been saved. Run npm run bench first.");
  process.exit(1);
}
const files = renderPage(saved);
for (const destination of flags.docs ? [folder, join(ROOT, "docs")] : [folder]) {
  writeFiles(destination, files);
  console.log(`wrote ${relative(ROOT, join(destination, "performance.md"))}`);
}
