// Keeps the outputs over a grid of one or two inputs, for a curve or a map.
import type { Design } from "./design.js";
import type { Plan } from "./plan.js";
import type { Rows, Surface } from "./types.js";

/** More points along an axis than a figure can show. */
const MOST_POINTS = 200;

export function isSurface({ inputs }: Design): boolean {
  return (
    inputs.length >= 1 && inputs.length <= 2 && inputs.every(({ points }) => points !== undefined)
  );
}

export class SurfaceValues {
  readonly surface: Surface;
  /** The member at each point that is kept, rising. */
  private readonly members: readonly number[];
  private next = 0;

  constructor(private readonly plan: Plan) {
    let run = plan.design.size;
    const axes = plan.design.inputs.map(({ name, log, points = 1, valueFor: of }) => {
      const stride = (run /= points);
      const every = Math.ceil(points / MOST_POINTS);
      const offsets = Array.from(
        { length: Math.ceil(points / every) },
        (_, i) => i * every * stride,
      );
      return { offsets, axis: { name, log, values: offsets.map(of) } };
    });
    this.members = axes.reduce(
      (starts, { offsets }) => starts.flatMap((start) => offsets.map((offset) => start + offset)),
      [0],
    );
    const values = Object.fromEntries(
      plan.outputs.map((output) => [output, new Float64Array(this.members.length).fill(NaN)]),
    );
    this.surface = { t: plan.times[plan.lastTime], axes: axes.map(({ axis }) => axis), values };
  }

  add(first: number, { statuses, values }: Rows): void {
    const { outputs, width, lastTime } = this.plan;
    for (; this.members[this.next] < first + statuses.length; this.next++) {
      const member = this.members[this.next] - first;
      if (statuses[member] === "ok")
        outputs.forEach(
          (output, o) =>
            (this.surface.values[output][this.next] =
              values[member * width + lastTime * outputs.length + o]),
        );
    }
  }
}
