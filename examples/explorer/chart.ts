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

/** The grid, its labels and the percentile bands, which lie over the trajectories. */
export function drawChart(svg: SVGSVGElement, axis: TimeAxis, extent: Extent, bands: Bands): void {
  const { width, height } = svg.getBoundingClientRect();
  const [low, high] = extent;
  const across = timeTicks(axis, Math.max(2, Math.floor(width / ROOM.x))).flatMap(
    ({ at, label }) => [
      shape("line", { x1: at * width, x2: at * width, y2: height }),
      shape("text", { x: at * width, y: height + 18, "text-anchor": "middle" }, label),
    ],
  );
  const up = linearTicks(extent, Math.max(2, Math.floor(height / ROOM.y))).flatMap(
    ({ at, label }) => {
      const y = (1 - at) * height;
      return [
        shape("line", { x2: width, y1: y, y2: y }),
        shape("text", { x: -8, y: y + 4, "text-anchor": "end" }, label),
      ];
    },
  );
  svg.replaceChildren(
    ...across,
    ...up,
    shape("text", { x: width - 4, y: 14, "text-anchor": "end" }, "time →"),
  );
  if (bands.count === 0) return;
  const [p5, p25, p50, p75, p95] = bands
    .percentiles([0.05, 0.25, 0.5, 0.75, 0.95])
    .map((curve) =>
      curve.map(
        (value, i) =>
          `${((i * width) / (curve.length - 1)).toFixed(1)},${((height * (high - value)) / (high - low)).toFixed(1)}`,
      ),
    );
  svg.append(
    shape("polygon", { class: "outer", points: [...p5, ...p95.reverse()].join(" ") }),
    shape("polygon", { class: "inner", points: [...p25, ...p75.reverse()].join(" ") }),
    shape("polyline", { class: "median", points: p50.join(" ") }),
  );
}
