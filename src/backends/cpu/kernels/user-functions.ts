// The kernels of a model that is given as JavaScript functions, not as expressions.
import type { System } from "../../../model/system/system.js";
import type { ModelKernel } from "./emit-program.js";
import {
  BANK_ATOL,
  ROW,
  bankRow,
  rowIndex,
  settingAddress,
  stageOffset,
  type Layout,
} from "./layout.js";
import { LANES, NUMBER, VECTOR } from "./sizes.js";

/** The relative size of a finite difference that balances truncation against rounding. */
const RELATIVE_SHIFT = Math.sqrt(Number.EPSILON);
/** A state near zero is shifted by this share of its absolute tolerance instead. */
const LEAST_SHIFT = Math.sqrt(RELATIVE_SHIFT);

/** The functions get copies, so nothing that they write or keep can disturb the solver. */
export function kernelsCalling(
  functions: NonNullable<System["functions"]>,
  memory: Float64Array,
  layout: Layout,
  parameterCount: number,
): Record<"rhs" | "linearise", ModelKernel> {
  const m = layout.states;
  const y = new Float64Array(m);
  const p = new Float64Array(parameterCount);
  const f = new Float64Array(m);
  const unshiftedF = new Float64Array(m);
  const jacobian = new Float64Array(m * m);

  /** Fills y and p for the stage whose first state is at an address in Y, and gives its time. */
  const loadStage = (address: number): number => {
    for (let i = 0; i < m; i++) y[i] = memory[address / NUMBER + i * LANES];
    for (let i = 0; i < parameterCount; i++) p[i] = memory[layout.constants / NUMBER + i * LANES];
    const pair = Math.floor((address - layout.Y) / layout.block);
    const laneOffset = (address - layout.Y) % layout.block;
    return memory[(layout.times + pair * VECTOR + laneOffset) / NUMBER];
  };

  /** Whether a state that cannot be negative is at zero, and its derivative would take it below. */
  const isHeld = (i: number, derivative: number): boolean =>
    y[i] <= memory[rowIndex(layout, ROW.least) + i] &&
    derivative * memory[settingAddress(layout, "h") / NUMBER] < 0;

  const fillByDifferences = (address: number): void => {
    const bank = memory[settingAddress(layout, "bank") / NUMBER];
    functions.rhs(loadStage(address), y, p, unshiftedF.fill(0));
    for (let j = 0; j < m; j++) {
      const t = loadStage(address);
      const unshifted = y[j];
      const atol = memory[rowIndex(layout, bankRow(bank) + BANK_ATOL) + j];
      y[j] += Math.max(RELATIVE_SHIFT * Math.abs(unshifted), LEAST_SHIFT * atol);
      const shift = y[j] - unshifted;
      functions.rhs(t, y, p, f.fill(0));
      for (let i = 0; i < m; i++) jacobian[i * m + j] = (f[i] - unshiftedF[i]) / shift;
    }
  };

  return {
    rhs(states, _timeValues, outputs, stages) {
      for (let stage = 0; stage < stages; stage++) {
        const offset = stageOffset(stage, layout.block);
        functions.rhs(loadStage(states + offset), y, p, f.fill(0));
        loadStage(states + offset);
        for (let i = 0; i < m; i++)
          memory[(outputs + offset) / NUMBER + i * LANES] = isHeld(i, f[i]) ? 0 : f[i];
      }
    },
    linearise(states, _timeValues, outputs) {
      if (functions.jacobian) functions.jacobian(loadStage(states), y, p, jacobian.fill(0));
      else fillByDifferences(states);
      memory.set(jacobian, outputs / NUMBER);
    },
  };
}
