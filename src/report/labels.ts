// What a report calls a model's names, with the units and descriptions that the model gives.
import type { Output } from "../api/types.js";
import type { StudyResult } from "../uq/types.js";
import { extent, formatNumber, MOST_DIGITS } from "./numbers.js";

export interface Meaning {
  readonly description?: string;
  readonly unit?: string;
}

/** A unit to show times in, and how many of the model's it has. */
interface TimeUnit {
  readonly name: string | undefined;
  readonly size: number;
}

const SECONDS_IN = [
  { spelling: /^(s|secs?|seconds?)$/i, seconds: 1 },
  { spelling: /^(mins?|minutes?)$/i, seconds: 60 },
];
/** Each serves from so many of it on. */
const LARGER_UNITS = [
  { name: "days", seconds: 86_400, from: 10 },
  { name: "hours", seconds: 3600, from: 6 },
];

function timeUnitFor(own: string | undefined, times: readonly number[]): TimeUnit {
  const seconds = SECONDS_IN.find(({ spelling }) => spelling.test(own ?? ""))?.seconds ?? NaN;
  const longest = seconds * Math.max(...extent([0, ...times]).map(Math.abs));
  const larger = LARGER_UNITS.find((unit) => longest >= unit.from * unit.seconds);
  return larger ? { name: larger.name, size: larger.seconds / seconds } : { name: own, size: 1 };
}

export class Labels {
  private readonly units: ReadonlyMap<string, string>;
  private readonly descriptions: ReadonlyMap<string, string>;
  private readonly formulas: ReadonlyMap<string, Output>;
  private readonly timeUnit: TimeUnit;

  constructor({ model, study, times, courses }: StudyResult) {
    this.units = new Map(Object.entries(model.units ?? {}));
    this.descriptions = new Map(Object.entries(model.descriptions ?? {}));
    this.formulas = new Map(Object.entries(study.outputs ?? {}));
    this.timeUnit = timeUnitFor(this.units.get("t"), courses?.times ?? times);
  }

  ofName(name: string): Meaning {
    return { description: this.descriptions.get(name), unit: this.units.get(name) };
  }

  /** An extreme or an average keeps its unit. Any other formula has none, whatever it is called. */
  ofOutput(output: string): Meaning {
    const formula = this.formulas.get(output) ?? output;
    if (typeof formula === "string") return this.ofName(formula);
    return { unit: this.units.get(Object.values(formula)[0]) };
  }

  /** For an input: "R26_factor: OH + NO2 → HNO3". */
  describedInput(name: string): string {
    const description = this.descriptions.get(name);
    return description ? `${name}: ${description}` : name;
  }

  /** A time in the unit of `timeAxis`. */
  onTimeAxis(t: number): number {
    return t / this.timeUnit.size;
  }

  get timeAxis(): string {
    return (this.descriptions.get("t") ?? "t") + inBrackets(this.timeUnit.name);
  }

  /** For an axis: "T (K)". */
  withUnit(name: string): string {
    return name + inBrackets(this.units.get(name));
  }

  /** For a row of a table: "P (mole/litre)". */
  outputWithUnit(output: string): string {
    return output + inBrackets(this.ofOutput(output).unit);
  }

  /** "P: the product" */
  described(output: string): string {
    const { description } = this.ofOutput(output);
    return description ? `${output}: ${description}` : output;
  }

  /** For a figure of an output's values: "P: the product (mole/litre)". */
  caption(output: string): string {
    return this.described(output) + inBrackets(this.ofOutput(output).unit);
  }

  atTime(t: number): string {
    if (Number.isNaN(t)) return "at the end of each member's span";
    const exact = `at t = ${formatNumber(t, MOST_DIGITS)} ${this.units.get("t") ?? ""}`.trimEnd();
    const { name, size } = this.timeUnit;
    return size === 1 ? exact : `${exact} (${formatNumber(t / size)} ${name})`;
  }
}

function inBrackets(unit: string | undefined): string {
  return unit ? ` (${unit})` : "";
}
