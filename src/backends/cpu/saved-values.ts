import { TERM, type Plan } from "../interface.js";
import { LANES, atolIndex, termsIndex, type Layout } from "./kernels/layout.js";

/** Reads the sampled states off the polynomial of the last accepted step. */
export class HistoryReader {
  constructor(
    private readonly memory: Float64Array,
    private readonly layout: Layout,
    private readonly sampled: Uint32Array,
  ) {}

  interpolate(plan: Plan, values: Float64Array, offset: number, sampled = this.sampled): void {
    for (let i = 0; i < sampled.length; i++) this.#evaluate(sampled[i], plan, values, offset + i);
  }

  /** Writes the whole state at `outputAt` to the spare bank, which keeps the step's first atol. */
  rewind(plan: Plan): void {
    const { memory, layout } = this;
    const spare = 1 - plan.bank;
    for (let state = 0; state < LANES * layout.cellCount; state++) {
      this.#evaluate(state, plan, memory, termsIndex(layout, state, spare));
    }
  }

  /** Copies the state and its differences up to a degree, in the order of TERM. */
  copyTerms(bank: number, degree: number, values: Float64Array, offset: number): void {
    const { memory, layout, sampled } = this;
    const count = sampled.length;
    for (let i = 0; i < count; i++) {
      const terms = termsIndex(layout, sampled[i], bank);
      values[offset + TERM.state * count + i] = memory[terms];
      values[offset + TERM.drift * count + i] = 0;
      values[offset + TERM.atol * count + i] = memory[atolIndex(layout, sampled[i], bank)];
      for (let j = 1; j <= degree; j++) {
        values[offset + (TERM.differences + j - 1) * count + i] = memory[terms + LANES * j];
      }
    }
  }

  /** Evaluates the Newton form by Horner's rule. At the step's end it is the state itself. */
  #evaluate(state: number, plan: Plan, values: Float64Array, at: number): void {
    const { memory } = this;
    const { bank, history, outputAt } = plan;
    const degree = outputAt === 0 ? 0 : history.order;
    const terms = termsIndex(this.layout, state, bank);
    let value = memory[terms + LANES * degree];
    for (let j = degree - 1; j >= 0; j--) {
      value = memory[terms + LANES * j] + (outputAt - history.points[j]) * value;
    }
    values[at] = value;
  }
}
