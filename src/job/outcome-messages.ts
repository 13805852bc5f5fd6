// What each outcome says to the user. It stands apart from outcome.ts so that the worker's script need not carry it.
import { Outcome } from "./outcome.js";
import type { Status } from "../api/types.js";

interface Meaning {
  readonly status: Status;
  /** A clause that fits one member or many. */
  readonly cause: string;
  readonly advice: string;
}

const HIGHER = 'Leave the precision on "auto", or choose a higher one.';
const meaning = (status: Status, cause = "", advice = ""): Meaning => ({ status, cause, advice });

export const OUTCOME_MESSAGES: Readonly<Record<Outcome, Meaning>> = {
  [Outcome.Running]: meaning("precision", "no back end solved it"),
  [Outcome.Ok]: meaning("ok"),
  [Outcome.BadInput]: meaning(
    "bad-input",
    "a parameter, an initial value or an end of the span is NaN or infinite",
    "Check its inputs.",
  ),
  [Outcome.NotFinite]: meaning(
    "not-finite",
    "the equations gave NaN or infinity however small the step",
    "Look for a division by zero, an overflow, or a root or logarithm of a state that reaches zero; max(y, 0) guards a root.",
  ),
  [Outcome.BadOutput]: meaning(
    "not-finite",
    "an output is NaN or infinite",
    "The values show which. Look for a division by zero, or a root or logarithm of zero or less.",
  ),
  [Outcome.StepTooSmall]: meaning(
    "step-too-small",
    "the step size fell below the resolution of t",
    "The solution may blow up here. If it does not, try a larger atol, or give this time as a breakpoint.",
  ),
  [Outcome.MaxSteps]: meaning(
    "max-steps",
    "the limit on steps was reached",
    "Raise maxSteps, or loosen the tolerances. A condition on a state that switches back and forth also causes this.",
  ),
  [Outcome.Diverged]: meaning(
    "diverged",
    "the iteration did not converge at the fixed step size",
    "Try a smaller step, a lower order, a larger rtol, or adaptive steps.",
  ),
  [Outcome.SmallPivots]: meaning(
    "precision",
    "the pivots were too small in the fixed order",
    "Choose the dense linear solver.",
  ),
  [Outcome.Cancellation]: meaning(
    "precision",
    "cancellation in a pivot cost more digits than the tolerance allows",
    HIGHER,
  ),
  [Outcome.Rounding]: meaning(
    "precision",
    "rounding in the equations came too near the tolerance",
    HIGHER,
  ),
  [Outcome.Range]: meaning(
    "precision",
    "a value or a time scale is outside the range of f32",
    'Leave the precision on "auto", or rescale the model.',
  ),
  [Outcome.Tolerance]: meaning(
    "precision",
    "the tolerance is below the noise of the arithmetic",
    `${HIGHER} Or loosen rtol.`,
  ),
  [Outcome.Order]: meaning(
    "precision",
    "the order is too high for the arithmetic",
    `${HIGHER} Or lower the order.`,
  ),
  [Outcome.Stalled]: meaning(
    "max-steps",
    "the steps made too little headway to keep the GPU waiting",
    "Run it on the CPU.",
  ),
  [Outcome.Audit]: meaning(
    "audit",
    "the audit found the GPU's results wrong",
    `${HIGHER} Or run on the CPU.`,
  ),
  [Outcome.Device]: meaning("precision", "the GPU could not be used", "Run it on the CPU."),
  [Outcome.Unkeepable]: meaning(
    "precision",
    "its values are outside the range of f32, in which results stay on the GPU",
    'Leave out keep: "gpu", or rescale the model.',
  ),
};
