import { TIMES, type Extent } from "./axes.js";
import { colourFor, opacityFor } from "./palette.js";
import type { Sweep } from "./sweep.js";

/** A 2D canvas strokes paths on the CPU, so it gets fewer. */
const MOST_STROKED = 256;

/** Draws trajectories that were solved on the CPU. */
export class CanvasLines {
  constructor(readonly canvas: HTMLCanvasElement) {}

  draw({ parts, sample }: Sweep, [low, high]: Extent): void {
    const { result, rows } = parts[0];
    const { width, height } = this.canvas;
    const context = this.canvas.getContext("2d") as CanvasRenderingContext2D;
    const stroked = rows.slice(0, MOST_STROKED);
    context.clearRect(0, 0, width, height);
    context.globalAlpha = opacityFor(stroked.length);
    stroked.forEach((row, member) => {
      if (result.failed.includes(member)) return;
      context.strokeStyle = colourFor(sample.shades[member]);
      context.beginPath();
      row.forEach((value, time) =>
        context.lineTo((time * width) / (TIMES - 1), (height * (high - value)) / (high - low)),
      );
      context.stroke();
    });
  }
}
