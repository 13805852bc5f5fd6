import type { System } from "../../../model/system/system.js";
import { CELL, NUMBER, type Layout } from "../layout.js";

/** Reads states and time values at two addresses, and writes to a third, for so many stages. */
export type ModelKernel = (
  states: number,
  timeValues: number,
  output: number,
  stages: number,
) => void;

/** The relative size of a difference that balances truncation against rounding. */
const DIFFERENCE = Math.sqrt(Number.EPSILON);

/** Calls the user's own functions. They get copies, so nothing that they write or keep can disturb the solver. */
export function functionCode(
  functions: NonNullable<System["functions"]>,
  memory: Float64Array,
  layout: Layout,
  parameterCount: number,
): Record<"rhs" | "linearise", ModelKernel> {
  const m = layout.states;
  const [y, out, base] = [0, 1, 2].map(() => new Float64Array(m));
  const p = new Float64Array(parameterCount);
  const matrix = new Float64Array(m * m);
  /** Copies out the stage whose first state is at an address in Y, and gives its time. */
  const loadStage = (address: number): number => {
    for (let i = 0; i < m; i++) y[i] = memory[address / NUMBER + 2 * i];
    for (let i = 0; i < parameterCount; i++) p[i] = memory[layout.constants / NUMBER + i];
    const [pair, lane] = [
      Math.floor((address - layout.Y) / layout.block),
      ((address - layout.Y) % layout.block) / NUMBER,
    ];
    return memory[layout.times / NUMBER + 2 * pair + lane];
  };
  const differences = (stage: number): void => {
    functions.rhs(loadStage(stage), y, p, base.fill(0));
    for (let j = 0; j < m; j++) {
      const t = loadStage(stage);
      const from = y[j];
      const atol = memory[(layout.cells + (j >> 1) * CELL.end + CELL.atol) / NUMBER + (j & 1)];
      y[j] += Math.max(DIFFERENCE * Math.abs(from), Math.sqrt(DIFFERENCE) * atol);
      const shift = y[j] - from;
      functions.rhs(t, y, p, out.fill(0));
      for (let i = 0; i < m; i++) matrix[i * m + j] = (out[i] - base[i]) / shift;
    }
  };
  return {
    rhs(states, _timeValues, output, stages) {
      for (let stage = 0; stage < stages; stage++) {
        const offset = (stage >> 1) * layout.block + (stage & 1) * NUMBER;
        functions.rhs(loadStage(states + offset), y, p, out.fill(0));
        for (let i = 0; i < m; i++) memory[(output + offset) / NUMBER + 2 * i] = out[i];
      }
    },
    linearise(stage, _timeValues, output) {
      if (functions.jacobian) functions.jacobian(loadStage(stage), y, p, matrix.fill(0));
      else differences(stage);
      memory.set(matrix, output / NUMBER);
    },
  };
}
