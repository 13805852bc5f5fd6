import { TERM, type Plan } from "../interface.js";
import { BANK_ATOL, bankRow, rowIndex, type Layout } from "./kernels/layout.js";
import { NUMBER } from "./kernels/sizes.js";

/** Reads the sampled states off the polynomial of the last accepted step. */
export class HistoryReader {
  /** The numbers in a row, and so from one term of a state to the next. */
  private readonly stride: number;

  constructor(
    private readonly memory: Float64Array,
    private readonly layout: Layout,
    private readonly sampled: Uint32Array,
  ) {
    this.stride = layout.row / NUMBER;
  }

  interpolate(plan: Plan, values: Float64Array, offset: number, sampled = this.sampled): void {
    for (let i = 0; i < sampled.length; i++) this.#evaluate(sampled[i], plan, values, offset + i);
  }

  /** Writes the whole state at `outputAt` to the spare bank, which keeps the step's first atol. */
  rewind(plan: Plan): void {
    const { memory, layout } = this;
    const spare = rowIndex(layout, bankRow(1 - plan.bank));
    for (let state = 0; state < this.stride; state++)
      this.#evaluate(state, plan, memory, spare + state);
  }

  /** Copies the state and its differences up to a degree, in the order of TERM. */
  copyTerms(bank: number, degree: number, values: Float64Array, offset: number): void {
    const { memory, layout, sampled, stride } = this;
    const count = sampled.length;
    for (let i = 0; i < count; i++) {
      const terms = rowIndex(layout, bankRow(bank)) + sampled[i];
      values[offset + TERM.state * count + i] = memory[terms];
      values[offset + TERM.drift * count + i] = 0;
      values[offset + TERM.atol * count + i] = memory[terms + stride * BANK_ATOL];
      for (let j = 1; j <= degree; j++) {
        values[offset + (TERM.differences + j - 1) * count + i] = memory[terms + stride * j];
      }
    }
  }

  /** Evaluates the Newton form by Horner's rule. At the step's end it is the state itself. */
  #evaluate(state: number, plan: Plan, values: Float64Array, at: number): void {
    const { memory, stride } = this;
    const { bank, history, outputAt } = plan;
    const degree = outputAt === 0 ? 0 : history.order;
    const terms = rowIndex(this.layout, bankRow(bank)) + state;
    let value = memory[terms + stride * degree];
    for (let j = degree - 1; j >= 0; j--) {
      value = memory[terms + stride * j] + (outputAt - history.points[j]) * value;
    }
    values[at] = value;
  }
}
