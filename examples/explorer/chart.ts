import { linearTicks, timeTicks, type Extent, type TimeAxis } from "./axes.js";
import type { Bands } from "./bands.js";

/** The least room for a label on each axis, in pixels. */
const ROOM = { x: 60, y: 45 };

function shape(tag: string, attributes: Record<string, string | number>, text = ""): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

function timeGrid(axis: TimeAxis, { width, height }: DOMRect): SVGElement[] {
  const ticks = timeTicks(axis, Math.max(2, Math.floor(width / ROOM.x)));
  return ticks.flatMap(({ at, label }) => {
    const x = at * width;
    return [
      shape("line", { x1: x, x2: x, y2: height }),
      shape("text", { x, y: height + 18, "text-anchor": "middle" }, label),
    ];
  });
}

function valueGrid(extent: Extent, { width, height }: DOMRect): SVGElement[] {
  const ticks = linearTicks(extent, Math.max(2, Math.floor(height / ROOM.y)));
  return ticks.flatMap(({ at, label }) => {
    const y = (1 - at) * height;
    return [
      shape("line", { x2: width, y1: y, y2: y }),
      shape("text", { x: -8, y: y + 4, "text-anchor": "end" }, label),
    ];
  });
}

/** A value for each saved time, as the points of an SVG shape. */
function pointsOf(curve: number[], [low, high]: Extent, { width, height }: DOMRect): string[] {
  return curve.map((value, i) => {
    const x = (i * width) / (curve.length - 1);
    const y = (height * (high - value)) / (high - low);
    return `${x.toFixed(1)},${y.toFixed(1)}`;
  });
}

function bandShapes(bands: Bands, extent: Extent, frame: DOMRect): SVGElement[] {
  const curves = bands.percentiles([0.05, 0.25, 0.5, 0.75, 0.95]);
  const [p5, p25, p50, p75, p95] = curves.map((curve) => pointsOf(curve, extent, frame));
  return [
    shape("polygon", { class: "outer", points: [...p5, ...p95.reverse()].join(" ") }),
    shape("polygon", { class: "inner", points: [...p25, ...p75.reverse()].join(" ") }),
    shape("polyline", { class: "median", points: p50.join(" ") }),
  ];
}

/** The grid, its labels and the percentile bands, which lie over the trajectories. */
export function drawChart(svg: SVGSVGElement, axis: TimeAxis, extent: Extent, bands: Bands): void {
  const frame = svg.getBoundingClientRect();
  const caption = shape("text", { x: frame.width - 4, y: 14, "text-anchor": "end" }, "time →");
  svg.replaceChildren(...timeGrid(axis, frame), ...valueGrid(extent, frame), caption);
  if (bands.count > 0) svg.append(...bandShapes(bands, extent, frame));
}
