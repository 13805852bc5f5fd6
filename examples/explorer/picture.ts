import { padded } from "./axes.js";
import { CanvasLines } from "./canvas-lines.js";
import { drawChart } from "./chart.js";
import { find } from "./dom.js";
import { GpuLines } from "./gpu-lines.js";
import type { Sweep } from "./sweep.js";

/** The canvas's pixels for a length on the page. More than two for each would only cost time. */
function pixelsFor(length: number): number {
  return Math.max(1, Math.round(length * Math.min(2, devicePixelRatio)));
}

/**
 * Shows one sweep. An old one stays until the next has something to show, so that dragging a slider
 * does not flicker.
 */
export class Picture {
  private readonly plot = find("plot", HTMLElement);
  private readonly cpuLines = new CanvasLines(find("cpu-lines", HTMLCanvasElement));
  private readonly gpuLines: GpuLines | undefined;
  sweep: Sweep | undefined;
  /** What the lines were last drawn from. Most chunks change only the bands. */
  private drawnFrom = "";

  constructor(device: GPUDevice | undefined) {
    this.gpuLines = device && new GpuLines(device, find("gpu-lines", HTMLCanvasElement));
    new ResizeObserver(() => this.sweep && this.show(this.sweep)).observe(this.plot);
  }

  show(sweep: Sweep): void {
    if (sweep !== this.sweep) {
      this.sweep?.destroy();
      this.sweep = sweep;
      this.drawnFrom = "";
    }
    const { bands } = sweep;
    const extent = bands.count > 0 ? padded(bands.low, bands.high) : ([0, 1] as const);
    drawChart(find("chart", SVGSVGElement), sweep.axis, extent, bands);

    const lines = (sweep.parts[0].result.onDevice && this.gpuLines) ?? this.cpuLines;
    const width = pixelsFor(this.plot.clientWidth);
    const height = pixelsFor(this.plot.clientHeight);
    const from = [width, height, ...extent, sweep.sum(({ drawn }) => drawn)].join();
    if (from === this.drawnFrom) return;
    this.drawnFrom = from;
    for (const canvas of this.plot.querySelectorAll("canvas"))
      canvas.hidden = canvas !== lines.canvas;
    lines.canvas.width = width;
    lines.canvas.height = height;
    lines.draw(sweep, extent);
  }
}
