// Keeps the outputs over a grid of one or two inputs, for a curve or a map.
import type { Plan } from "./plan.js";
import type { Rows, Surface } from "./types.js";

/** More points along an axis than a figure can show. */
const MOST_POINTS = 200;

function isMonotone(values: readonly number[]): boolean {
  const rises = values[1] > values[0];
  return values.every((value, i) => i === 0 || value > values[i - 1] === rises);
}

export class SurfaceValues {
  readonly surface: Surface;
  /** The members that are kept, rising, each with the place of its point. */
  private readonly kept: readonly { readonly member: number; readonly place: number }[];
  private next = 0;

  constructor(private readonly plan: Plan) {
    const axes: Surface["axes"][number][] = [];
    let members = [0];
    // The number of consecutive members that share a point of the axis.
    let stride = plan.design.size;
    for (const { name, log, points = 1, valueFor } of plan.design.inputs) {
      stride /= points;
      const every = Math.ceil(points / MOST_POINTS);
      const offsets: number[] = [];
      for (let point = 0; point < points; point += every) offsets.push(point * stride);
      if (!isMonotone(offsets.map(valueFor))) offsets.sort((a, b) => valueFor(a) - valueFor(b));
      axes.push({ name, log, values: offsets.map(valueFor) });
      members = members.flatMap((start) => offsets.map((offset) => start + offset));
    }
    const values = Object.fromEntries(
      plan.outputs.map((output) => [output, new Float64Array(members.length).fill(NaN)]),
    );
    this.kept = members
      .map((member, place) => ({ member, place }))
      .sort((a, b) => a.member - b.member);
    this.surface = { t: plan.times[plan.lastTime], axes, values };
  }

  add(first: number, { statuses, values }: Rows): void {
    const { outputs, width, lastTime } = this.plan;
    for (; this.kept[this.next]?.member < first + statuses.length; this.next++) {
      const { place } = this.kept[this.next];
      const member = this.kept[this.next].member - first;
      if (statuses[member] !== "ok") continue;
      const row = member * width + lastTime * outputs.length;
      for (const [i, output] of outputs.entries())
        this.surface.values[output][place] = values[row + i];
    }
  }
}
