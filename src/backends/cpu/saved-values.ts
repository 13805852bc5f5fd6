import { TERM, type Plan } from "../interface.js";
import { LANES, termsIndex, type Layout } from "./kernels/layout.js";

/** Reads the sampled states off the polynomial of the last accepted step. */
export class HistoryReader {
  constructor(
    private readonly memory: Float64Array,
    private readonly layout: Layout,
    private readonly sampled: Uint32Array,
  ) {}

  /** Evaluates the Newton form by Horner's rule. At the step's end it is the state itself. */
  interpolate({ bank, history, outputAt }: Plan, values: Float64Array, offset: number): void {
    const { memory, layout, sampled } = this;
    const degree = outputAt === 0 ? 0 : history.order;
    for (let i = 0; i < sampled.length; i++) {
      const terms = termsIndex(layout, sampled[i], bank);
      let value = memory[terms + LANES * degree];
      for (let j = degree - 1; j >= 0; j--) {
        value = memory[terms + LANES * j] + (outputAt - history.points[j]) * value;
      }
      values[offset + i] = value;
    }
  }

  /** Copies the state and its differences up to a degree, in the order of TERM. */
  copyTerms({ bank }: Plan, degree: number, values: Float64Array, offset: number): void {
    const { memory, layout, sampled } = this;
    const count = sampled.length;
    for (let i = 0; i < count; i++) {
      const terms = termsIndex(layout, sampled[i], bank);
      values[offset + TERM.state * count + i] = memory[terms];
      values[offset + TERM.drift * count + i] = 0;
      for (let j = 1; j <= degree; j++) {
        values[offset + (TERM.differences + j - 1) * count + i] = memory[terms + LANES * j];
      }
    }
  }
}
