// `npm run bench`: runs the sections, saves their figures, and makes the page.
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { Command, InvalidArgumentError, Option } from "commander";
import { Budget } from "../src/bench/budget.js";
import { list, number, repeatable } from "../src/cli/flag-values.js";
import { Context } from "./context.js";
import { renderPage, verdictOf } from "./page.js";
import { Unavailable, type Section } from "./section.js";
import { SECTIONS } from "./sections/index.js";
import { describeMachine, load, save, writeFiles, type Saved } from "./store.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const NAMES = SECTIONS.map(({ name }) => name);
const QUICK_SCALE = 0.04;

function sectionNames(text: string): string[] {
  const unknown = list(text).find((name) => !NAMES.includes(name));
  if (unknown !== undefined)
    throw new InvalidArgumentError(`The sections are ${NAMES.join(", ")}.`);
  return list(text);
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
    "where mcm_isoprene.json and its mechanism are, for the section kpp",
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

async function run(section: Section): Promise<void> {
  console.log(`${section.name}: ${section.title}`);
  const start = performance.now();
  let outcome: Pick<Saved, "data" | "leftOut">;
  try {
    outcome = {
      data: await section.measure(
        context,
        new Budget(section.seconds * (flags.scale ?? (flags.quick ? QUICK_SCALE : 1))),
      ),
    };
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    outcome = { leftOut: error.message };
  }
  const seconds = (performance.now() - start) / 1000;
  save(folder, section.name, {
    machine: describeMachine(),
    date: new Date().toISOString(),
    seconds,
    ...outcome,
  });
  const targets =
    outcome.leftOut !== undefined || flags.quick
      ? []
      : (section.present(outcome.data).targets ?? []);
  for (const target of targets)
    console.log(
      `  ${target.what}: ${target.measured} (${target.target}: ${verdictOf(target).replaceAll("*", "")})`,
    );
  console.log(
    `  ${outcome.leftOut === undefined ? `took ${seconds.toFixed(1)} s` : `left out. ${outcome.leftOut}`}`,
  );
}

// A missed target is a figure to report. Only a section that breaks fails the run, and the others still get their turn.
for (const section of SECTIONS.filter(({ name }) => flags.only?.includes(name) ?? !flags.docs)) {
  await run(section).catch((error: unknown) => {
    console.error(error);
    process.exitCode = 1;
  });
}

const saved = new Map(
  NAMES.map((name) => [name, load(folder, name)] as const).filter(
    (entry): entry is [string, Saved] => entry[1] !== undefined,
  ),
);
if (saved.size === 0) {
  console.error("No figures have been saved. Run npm run bench first.");
  process.exit(1);
}
const files = renderPage(saved);
for (const destination of flags.docs ? [folder, join(ROOT, "docs")] : [folder]) {
  writeFiles(destination, files);
  console.log(`wrote ${relative(ROOT, join(destination, "performance.md"))}`);
}
