// Observable Plot, drawn into SVG text here, so that the page needs no script.
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { Markup, leadParagraph, markup } from "./html.js";
import { extent, formatNumber, formatWithin } from "./numbers.js";

/** From Okabe and Ito's palette, which colour-blind readers can tell apart. */
export const COLOUR = {
  main: "#0072b2",
  light: "#9ccbe8",
  faint: "#dcecf7",
  dark: "#08304b",
  alarm: "#d55e00",
  grey: "#b4bcc4",
} as const;

/** For lines that must be told apart. */
export const LINE_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

/** Values that span more than this factor get a logarithmic axis. */
const WIDE = 300;

export function spansDecades(values: Iterable<number>): boolean {
  const [low, high] = extent(values);
  return low > 0 && high > WIDE * low;
}

/** 1, 2 and 5 times the powers of ten, or fewer where those would crowd. */
const MOST_LOG_TICKS = 7;

/** An axis of up to so many decades has room for ticks at 2 and 5. */
const FEW_DECADES = 3;

/** 1, 2 and 5 times the powers of ten, or fewer where those would crowd. */
function logTicks(low: number, high: number): number[] | undefined {
  const decades = Math.log10(high / low);
  if (!(decades >= 1)) return undefined;
  const first = Math.floor(Math.log10(low));
  const every = Math.ceil(decades / MOST_LOG_TICKS);
  const digits = decades <= FEW_DECADES ? [1, 2, 5] : [1];
  const powers = Array.from({ length: Math.ceil(decades) + 2 }, (_, i) => first + i);
  return powers
    .filter((power) => power % every === 0)
    .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
    .filter((tick) => tick >= low && tick <= high);
}

/**
 * A scale, with the length of its longest tick label. Plot cannot measure text, so the margins are
 * set from that.
 */
type Axis = Plot.ScaleOptions & { readonly letters?: number };

export const LETTER_WIDTH = 8;

/** Labels longer than this get fewer ticks. */
const LONG_LABEL = 7;

export function axis(label: string | null, values: Iterable<number>, log = false): Axis {
  const [low, high] = extent(values);
  const ticks = log ? logTicks(low, high) : undefined;
  // Plot chooses linear ticks itself, so their length is judged by the ends and by a value between
  // them that is not round.
  const samples =
    ticks?.map((tick) => formatNumber(tick)) ??
    [low, low + (high - low) / Math.E, high].map(formatWithin(low, high, 2));
  const letters = Math.max(...samples.map(({ length }) => length));
  const common = { label, letters, labelArrow: "none", labelAnchor: "center" } as const;
  return ticks
    ? { ...common, type: "log", ticks, tickFormat: (tick: number) => formatNumber(tick) }
    : { ...common, ticks: letters > LONG_LABEL ? 3 : 5, tickFormat: formatWithin(low, high, 4) };
}

/** With up to this many times, each is marked, since the lines between them are not data. */
const FEW_TIMES = 12;

export function markerFor(times: number): "dot" | undefined {
  return times <= FEW_TIMES ? "dot" : undefined;
}

/** Whether values crowd so near zero that they were meant for a logarithmic axis. */
export function crowdsLow(values: Iterable<number>): boolean {
  const sorted = Float64Array.from(values).sort();
  const middle = sorted[Math.floor((sorted.length - 1) / 2)];
  return spansDecades(sorted) && middle < sorted[sorted.length - 1] / 10;
}

/** In pixels. */
const FRAME = { width: 480, height: 300, marginTop: 14, marginBottom: 44 };
const LEAST_MARGIN = 12;
const MARGIN_FOR_LABEL = 28;

function tickWidth(scale: Axis | undefined): number {
  return LETTER_WIDTH * (1 + (scale?.letters ?? LONG_LABEL));
}

function sideMargins({ x, y }: Plot.PlotOptions): { marginLeft: number; marginRight: number } {
  // The labels of the first and the last tick below the figure stick out by half.
  const overhang = tickWidth(x) / 2;
  const yAxisWidth = tickWidth(y) + (y?.label ? MARGIN_FOR_LABEL : LEAST_MARGIN);
  return {
    marginLeft: Math.max(overhang, yAxisWidth),
    marginRight: Math.max(overhang, LEAST_MARGIN),
  };
}

function draw(description: string, options: Plot.PlotOptions): Markup {
  const { document } = parseHTML("<!doctype html><html><body></body></html>");
  const svg = Plot.plot({
    document,
    ...FRAME,
    ...sideMargins(options),
    style: { fontSize: "12px" },
    ...options,
  });
  svg.setAttribute("role", "img");
  // As text and not as an attribute, which the serialiser escapes less thoroughly.
  const desc = document.createElementNS("http://www.w3.org/2000/svg", "desc");
  desc.textContent = description;
  svg.prepend(desc);
  return new Markup(svg.outerHTML);
}

export function figure(caption: string, options: Plot.PlotOptions, key?: Markup): Markup {
  const drawn = draw(caption, options);
  return markup`<figure><figcaption>${caption}</figcaption>${key}${drawn}</figure>\n`;
}

export function legend(colours: Readonly<Record<string, string>>): Markup {
  const entries = Object.entries(colours).map(
    ([label, colour]) => markup`<span><i style="background:${colour}"></i>${label}</span>`,
  );
  return markup`<p class="legend">${entries}</p>`;
}

/** More figures of one kind than this are more than anyone looks at. */
export const MOST_FIGURES = 12;

/** The figures of the first outputs that have any. */
export function gallery(
  outputs: readonly string[],
  figureOf: (output: string) => Markup | readonly Markup[] | undefined,
): Markup | undefined {
  const figures: Markup[] = [];
  let seen = 0;
  while (seen < outputs.length && figures.length < MOST_FIGURES) {
    const made = figureOf(outputs[seen++]);
    if (made) figures.push(...[made].flat());
  }
  if (figures.length === 0) return undefined;
  const rest = outputs.length - seen;
  const note = `The other ${rest} outputs are not drawn. Name the outputs that you want to see.`;
  return markup`<div class="gallery">${figures}</div>${rest > 0 && leadParagraph(note)}`;
}
