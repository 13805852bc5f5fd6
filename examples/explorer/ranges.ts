import type { Model, ModelSpec } from "blendode";
import { create, find } from "./dom.js";
import { brief } from "./format.js";
import type { Preset } from "./presets.js";

interface Range {
  readonly name: string;
  /** The parameter at a share of the way from one thumb to the other. */
  valueAt(share: number): number;
}

export interface Sample {
  readonly members: Record<string, Float64Array>;
  /** The parameters whose thumbs meet. */
  readonly set: Record<string, number>;
  /** The first parameter that varies, and each member's place in its range, from 0 to 1. */
  readonly shadedBy: string | undefined;
  readonly shades: Float32Array<ArrayBuffer>;
}

/** The root of x^(dimensions + 1) = x + 1, which in one dimension is the golden ratio. */
function goldenRatio(dimensions: number): number {
  let ratio = 2;
  for (let i = 0; i < 30; i++) ratio = (1 + ratio) ** (1 / (dimensions + 1));
  return ratio;
}

/** A parameter that follows others has none, since a value given for it would stop it following. */
export function slidersOf({ parameters = {}, follows = {} }: ModelSpec): [string, number][] {
  return Object.entries(parameters).filter(([name]) => !Object.hasOwn(follows, name));
}

/** A slider with two thumbs for each of a model's parameters. */
export class Ranges {
  private ranges: Range[] = [];
  /** By name, so that editing the equations leaves them where they are. */
  private thumbs = new Map<string, readonly number[]>();
  private reach = 1;

  constructor(private readonly onChange: () => void) {}

  reset({ ranges, reach }: Preset): void {
    this.thumbs = new Map(Object.entries(ranges));
    this.reach = reach;
  }

  show({ spec }: Model): void {
    const list = find("ranges", HTMLElement);
    list.replaceChildren();
    this.ranges = slidersOf(spec).map(([name, value]) => this.addRow(list, name, value));
  }

  /**
   * Members step through each range by a different power of the golden ratio, wrapping around. So
   * every chunk of them already covers the ranges evenly.
   */
  sample(count: number): Sample {
    const varied = this.ranges.filter(({ valueAt }) => valueAt(0) !== valueAt(1));
    const ratio = goldenRatio(varied.length);
    const share = (member: number, axis: number): number =>
      (0.5 + member * ratio ** -(axis + 1)) % 1;
    // Something must say how many members there are, even when none differs.
    const listed = varied.length > 0 ? varied : this.ranges.slice(0, 1);
    const columns = listed.map(({ name, valueAt }, axis) => {
      const column = new Float64Array(count).map((_, i) => valueAt(share(i, axis)));
      return [name, column] as const;
    });
    const others = this.ranges.filter((range) => !listed.includes(range));
    return {
      members: Object.fromEntries(columns),
      set: Object.fromEntries(others.map(({ name, valueAt }) => [name, valueAt(0)])),
      shadedBy: varied[0]?.name,
      shades: new Float32Array(count).map((_, i) => share(i, 0)),
    };
  }

  private addRow(list: HTMLElement, name: string, value: number): Range {
    const row = create("div", { className: "range" });
    const label = create("output");
    const sliders = (this.thumbs.get(name) ?? [0, 0]).map((at, i) =>
      create("input", {
        type: "range",
        min: "-1",
        max: "1",
        step: "0.01",
        value: String(at),
        ariaLabel: `${name}, ${i ? "second" : "first"} end`,
      }),
    );
    let low = 0;
    let high = 0;
    const valueAt = (share: number): number => {
      const at = low + share * (high - low);
      // No factor would move a zero, so its slider runs from −1 to 1.
      return value === 0 ? at : value * this.reach ** at;
    };
    const read = (): void => {
      // The thumbs may pass each other, so that the one on top can always be dragged either way.
      [low, high] = sliders.map((slider) => slider.valueAsNumber).sort((a, b) => a - b);
      this.thumbs.set(name, [low, high]);
      label.value =
        low === high ? brief(valueAt(0)) : `${brief(valueAt(0))} to ${brief(valueAt(1))}`;
      row.style.setProperty("--low", `${50 + 50 * low}%`);
      row.style.setProperty("--high", `${50 + 50 * high}%`);
    };
    read();
    row.addEventListener("input", read);
    row.addEventListener("input", this.onChange);
    row.append(create("b", { textContent: name }), label, create("i"), ...sliders);
    list.append(row);
    return { name, valueAt };
  }
}
