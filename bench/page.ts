// performance.md and its figures, from what the sections saved.
import { code, table } from "../scripts/paper/section.js";
import type { Presentation, Section, Target } from "./section.js";
import { SECTIONS } from "./sections/index.js";
import type { Saved } from "./store.js";

const COMMANDS = `npm run bench                   # all sections, into results/bench/: JSON, plots and this page
npm run bench -- --only cvode   # one section; the others keep their last figures
npm run bench -- --kpp FOLDER   # with the section on a large mechanism
npm run bench -- --docs         # this page, from the saved JSON
npx blendode bench model.json   # the GPU against the CPU, on your own model`;

function presentationOf(section: Section, saved: Saved | undefined): Presentation {
  if (!saved) return { blocks: ["Not measured yet."] };
  return saved.leftOut === undefined
    ? section.present(saved.data)
    : { blocks: [`Left out. ${saved.leftOut}`] };
}

export function verdictOf({ met }: Target): string {
  return met === undefined ? "not settled" : met ? "met" : "**missed**";
}

/** Where and when, naming the sections only if they differ. */
function provenance(saved: ReadonlyMap<string, Saved>): string {
  const groups = new Map<string, string[]>();
  for (const [name, { date, machine }] of saved) {
    const where = `on ${date.slice(0, 10)}, on ${machine}`;
    groups.set(where, [...(groups.get(where) ?? []), `\`${name}\``]);
  }
  return [...groups]
    .map(([where, names]) => `Measured ${where}${groups.size > 1 ? `: ${names.join(", ")}` : ""}.`)
    .join("\n");
}

/** The text of each file, by its path. */
export function renderPage(saved: ReadonlyMap<string, Saved>): Record<string, string> {
  const parts = SECTIONS.map((section) => ({
    section,
    ...presentationOf(section, saved.get(section.name)),
  }));
  const targets = parts.flatMap((part) => part.targets ?? []);
  const blocks = [
    "<!-- Written by `npm run bench -- --docs`. To change it, edit bench/. -->",
    "# Performance",
    provenance(saved),
    code(COMMANDS, "sh"),
    `Digits are mescd, against a run on the CPU at a tolerance at least 1,000 times tighter. A peer or an adapter that is missing is left out
with a note. Each heading gives its section's name for \`--only\`.`,
    "## Targets",
    table(
      ["Quantity", "Target", "Measured", ""],
      targets.map((one) => [one.what, one.target, one.measured, verdictOf(one)]),
      1,
    ),
    ...parts.flatMap(({ section, blocks }) => [
      `## ${section.title} (\`${section.name}\`)`,
      ...blocks,
    ]),
  ];
  return Object.assign(
    { "performance.md": `${blocks.join("\n\n")}\n` },
    ...parts.map(({ files }) => files),
  );
}
