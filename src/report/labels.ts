// What a report calls a model's names, with the units and descriptions that the model gives.
import type { StudyResult } from "../uq/types.js";
import { formatNumber, MOST_DIGITS } from "./numbers.js";

export interface Meaning {
  readonly description?: string;
  readonly unit?: string;
}

export class Labels {
  private readonly units: ReadonlyMap<string, string>;
  private readonly descriptions: ReadonlyMap<string, string>;
  private readonly formulas: ReadonlyMap<string, unknown>;

  constructor({ model, study }: StudyResult) {
    this.units = new Map(Object.entries(model.units ?? {}));
    this.descriptions = new Map(Object.entries(model.descriptions ?? {}));
    this.formulas = new Map(Object.entries(study.outputs ?? {}));
  }

  ofName(name: string): Meaning {
    return { description: this.descriptions.get(name), unit: this.units.get(name) };
  }

  /** An output that is computed has no known meaning, whatever it is called. */
  ofOutput(output: string): Meaning {
    const formula = this.formulas.get(output) ?? output;
    return typeof formula === "string" ? this.ofName(formula) : {};
  }

  /** For an axis: "t (second)". */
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
    return `at t = ${formatNumber(t, MOST_DIGITS)} ${this.units.get("t") ?? ""}`.trimEnd();
  }
}

function inBrackets(unit: string | undefined): string {
  return unit ? ` (${unit})` : "";
}
