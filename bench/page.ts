// performance.md and its figures, from what the sections saved.
import {
  assemblePage,
  bullets,
  code,
  paragraph,
  table,
  type Files,
} from "../scripts/pages/markdown.js";
import type { Highlight, Presentation, Section } from "./harness/section.js";
import { SECTIONS } from "./sections/index.js";
import type { Saved } from "./store.js";

const COMMANDS = `\
npx blendode bench model.json   # the GPU against the CPU, on your own model
npm run bench                   # all sections, into results/bench/: JSON, plots and this page
npm run bench -- --only cvode   # one section; the others keep their last figures
npm run bench -- --kpp FOLDER   # with saprc99 and a large mechanism
npm run bench -- --docs         # this page, from the saved JSON`;

const TERMS = [
  `A **member** is one set of parameters and initial values in an ensemble.`,
  `**Digits** are mixed-error significant correct digits,
    mescd = −log₁₀ max |y − ref| / (atol/rtol + |ref|), with the maximum over a member's states.
    So 5 digits are a relative error of 1e-5, except in states below atol/rtol, whose error counts
    as absolute. The reference is a run on the CPU at a tolerance at least 1,000 times tighter.`,
  `A **software adapter** emulates a GPU on the CPU. It runs the real kernels, but its times say
    nothing about a real GPU.`,
];

/** Where and when, naming the sections only if they differ. */
function provenance(saved: ReadonlyMap<string, Saved>): string {
  const namesByPlace = new Map<string, string[]>();
  for (const [name, { date, machine }] of saved) {
    const [day] = date.split("T");
    const place = `on ${day}, on ${machine}`;
    namesByPlace.set(place, [...(namesByPlace.get(place) ?? []), `\`${name}\``]);
  }
  const sentences = [...namesByPlace].map(([place, names]) =>
    namesByPlace.size > 1 ? `Measured ${place}: ${names.join(", ")}.` : `Measured ${place}.`,
  );
  return paragraph(sentences.join(" "));
}

function opening(saved: ReadonlyMap<string, Saved>, highlights: readonly Highlight[]): string[] {
  return [
    "<!-- Written by `npm run bench -- --docs`. To change it, edit bench/. -->",
    "# Performance",
    "This page gives the time and memory that an ensemble takes, and how each figure was found.",
    provenance(saved),
    bullets(TERMS),
    "## At a glance",
    table(["Quantity", "Measured"], highlights, 1),
    "## Measuring on your machine",
    code(COMMANDS, "sh"),
    paragraph(`Each heading below gives its section's name for \`--only\`. A section that needs a
      GPU or another solver which the machine lacks is left out, with a note.`),
  ];
}

function bodyOf(section: Section, saved: Saved | undefined): Presentation {
  if (!saved) return { blocks: ["Not measured yet."] };
  if (saved.leftOut !== undefined) return { blocks: [`Left out. ${saved.leftOut}`] };
  return section.present(saved.data);
}

export function renderPage(saved: ReadonlyMap<string, Saved>): Files {
  const parts = SECTIONS.map((section) => {
    const body = bodyOf(section, saved.get(section.name));
    return { ...body, blocks: [`## ${section.title} (\`${section.name}\`)`, ...body.blocks] };
  });
  const highlights = parts.flatMap((part) => part.highlights ?? []);
  return assemblePage("performance.md", [{ blocks: opening(saved, highlights) }, ...parts]);
}
