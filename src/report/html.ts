// Markup in which every interpolated value is text, unless it is itself markup from here.

export class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[];

function render(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (typeof part === "object") return part.map(render).join("");
  if (part === undefined || part === false) return "";
  return String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Prettier would indent the templates of a tag that is called `html`, and so change the page. */
export function markup(pieces: TemplateStringsArray, ...parts: readonly Part[]): Markup {
  return new Markup(pieces.reduce((text, piece, i) => text + render(parts[i - 1]) + piece));
}

function tableRow([heading, ...values]: readonly Part[]): Markup {
  const cells = values.map((value) => markup`<td>${value}</td>`);
  return markup`<tr><th scope="row">${heading}</th>${cells}</tr>\n`;
}

/** The first cell of each row is its heading. */
export function table(header: readonly string[], rows: readonly (readonly Part[])[]): Markup {
  const head = markup`<thead><tr>${header.map((name) => markup`<th>${name}</th>`)}</tr></thead>`;
  const body = markup`<tbody>${rows.map(tableRow)}</tbody>`;
  return markup`<div class="scroll"><table class="numbers">${head}\n${body}</table></div>`;
}

/** Labelled lines. Those with no content are left out. */
export function facts(lines: readonly (readonly [label: string, content: Part])[]): Markup {
  const entries = lines
    .filter(([, content]) => content !== undefined && content !== false)
    .map(([label, content]) => markup`<dt>${label}</dt><dd>${content}</dd>\n`);
  return markup`<dl>${entries}</dl>`;
}

/** A paragraph that introduces or qualifies what is around it. */
export function leadParagraph(text: Part): Markup {
  return markup`<p class="lead">${text}</p>`;
}

export function section(title: string, lead: Part, ...content: readonly Part[]): Markup {
  return markup`<section><h2>${title}</h2>${lead && leadParagraph(lead)}\n${content}</section>\n`;
}
