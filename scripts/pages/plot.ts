// Line charts as standalone SVG files, for the docs and the benchmarks.
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";

export type Point = readonly [x: number, y: number];

export interface Series {
  readonly label: string;
  /** Joined in this order. A point with a NaN breaks the line. */
  readonly points: readonly Point[];
  /** An index into the palette, for lines that belong together. By default each takes the next. */
  readonly colour?: number;
  readonly dashed?: boolean;
  /** Marks each point, as suits measurements. */
  readonly dots?: boolean;
  /** In a crowded chart, sets a line back or brings it forward. */
  readonly weight?: "light" | "bold";
}

export interface Axis {
  readonly label: string;
  readonly log?: boolean;
  /** By default, round numbers that enclose the data. */
  readonly domain?: readonly [number, number];
}

export interface Chart {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** A square frame. With domains of equal length, it shows the complex plane undistorted. */
  readonly square?: boolean;
}

/**
 * Okabe and Ito's colours, which colour-blind readers can tell apart, with darker ones in place of
 * their yellow.
 */
const COLOURS = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#000000",
  "#882255",
  "#777777",
  "#999933",
];
const INK = "#222222";
const STROKE_WIDTHS = { light: 1, plain: 2, bold: 3 };
const FONT_SIZE = 14;
const TICKS = 8;
const FRAME = { width: 480, height: 380 };
const MARGIN = { top: 44, bottom: 50, left: 68 };
const LEGEND = { gap: 16, swatch: 26, labelGap: 6, rowHeight: 22, letterWidth: 0.6 * FONT_SIZE };

/** An SVG element, for what lies outside Plot's scales. */
function element(
  document: Document,
  tag: string,
  attributes: Record<string, string | number>,
  text = "",
): Element {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.textContent = text;
  return node;
}

function strokeOf(
  { colour, dashed, weight }: Series,
  index: number,
): { stroke: string; strokeWidth: number; strokeDasharray: string } {
  return {
    stroke: COLOURS[(colour ?? index) % COLOURS.length],
    strokeWidth: STROKE_WIDTHS[weight ?? "plain"],
    strokeDasharray: dashed ? "6 4" : "none",
  };
}

/** Plot's own legend is HTML, which an SVG file cannot hold. */
function legend(document: Document, series: readonly Series[]): Element[] {
  const x = MARGIN.left + FRAME.width + LEGEND.gap;
  return series.flatMap((one, i) => {
    const y = MARGIN.top + (i + 0.5) * LEGEND.rowHeight;
    const { stroke, strokeWidth, strokeDasharray } = strokeOf(one, i);
    const line = {
      x1: x,
      x2: x + LEGEND.swatch,
      y1: y,
      y2: y,
      stroke,
      "stroke-width": strokeWidth,
      "stroke-dasharray": strokeDasharray,
    };
    const label = {
      x: x + LEGEND.swatch + LEGEND.labelGap,
      y: y + FONT_SIZE / 3,
      "text-anchor": "start",
    };
    return [element(document, "line", line), element(document, "text", label, one.label)];
  });
}

function scaleOf({ label, log, domain }: Axis): Plot.ScaleOptions {
  return {
    label,
    domain,
    type: log ? "log" : "linear",
    nice: !domain,
    ticks: TICKS,
    grid: true,
    labelAnchor: "center",
    labelArrow: "none",
  };
}

function legendWidth(series: readonly Series[]): number {
  const letters = Math.max(...series.map(({ label }) => label.length));
  return 2 * LEGEND.gap + LEGEND.swatch + Math.ceil(LEGEND.letterWidth * letters);
}

/** A hundredth of a pixel is finer than any screen. It keeps files small and their diffs quiet. */
function withShortCoordinates(svg: string): string {
  return svg.replace(/ d="[^"]*"/g, (path) => path.replace(/(\.\d\d)\d+/g, "$1"));
}

/** The text of an SVG file. Its background is white, so that it reads the same on a dark page. */
export function renderChart({ title, x, y, series, square }: Chart): string {
  const { document } = parseHTML("<html></html>");
  const marginRight = legendWidth(series);
  const svg = Plot.plot({
    document,
    width: MARGIN.left + FRAME.width + marginRight,
    height: MARGIN.top + (square ? FRAME.width : FRAME.height) + MARGIN.bottom,
    marginTop: MARGIN.top,
    marginBottom: MARGIN.bottom,
    marginLeft: MARGIN.left,
    marginRight,
    x: scaleOf(x),
    y: scaleOf(y),
    marks: [
      Plot.frame(),
      series.map((one, i) =>
        Plot.line([...one.points], {
          ...strokeOf(one, i),
          marker: one.dots ? "dot" : "none",
          clip: true,
        }),
      ),
    ],
  });

  // Attributes, because not every viewer applies the style sheet that Plot embeds.
  svg.querySelector("style")?.remove();
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    color: INK,
    "font-family": "Helvetica, Arial, sans-serif",
    "font-size": FONT_SIZE,
  };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, String(value));
  svg.prepend(element(document, "rect", { width: "100%", height: "100%", fill: "white" }));
  const heading = {
    x: MARGIN.left,
    y: MARGIN.top - FONT_SIZE,
    "text-anchor": "start",
    "font-weight": "bold",
  };
  svg.append(element(document, "text", heading, title), ...legend(document, series));
  return `${withShortCoordinates(svg.outerHTML)}\n`;
}
