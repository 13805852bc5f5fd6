// Markup in which every interpolated value is text, unless it is itself markup from here.

export class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[];

function render(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (typeof part === "object") return part.map(render).join("");
  return part === undefined || part === false
    ? ""
    : String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(pieces: TemplateStringsArray, ...parts: readonly Part[]): Markup {
  return new Markup(pieces.reduce((text, piece, i) => text + render(parts[i - 1]) + piece));
}

/** The first cell of each row is its heading. */
export function table(header: readonly string[], rows: readonly (readonly Part[])[]): Markup {
  return html`<div class="scroll">
    <table class="numbers">
      <thead>
        <tr>
          ${header.map((name) => html`<th>${name}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows.map(
          ([first, ...rest]) =>
            html`<tr>
              <th scope="row">${first}</th>
              ${rest.map((cell) => html`<td>${cell}</td>`)}
            </tr> `,
        )}
      </tbody>
    </table>
  </div>`;
}

/** Labelled lines. Those with no content are left out. */
export function facts(lines: readonly (readonly [label: string, content: Part])[]): Markup {
  return html`<dl>
    ${lines.map(
      ([label, content]) =>
        content !== undefined &&
        content !== false &&
        html`<dt>${label}</dt>
          <dd>${content}</dd> `,
    )}
  </dl>`;
}

export function section(title: string, lead: Part, ...content: readonly Part[]): Markup {
  return html`<section>
    <h2>${title}</h2>
    ${lead && html`<p class="lead">${lead}</p>`} ${content}
  </section> `;
}
