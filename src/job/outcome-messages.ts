// What each outcome says to the user. It stands apart from outcome.ts, which workers carry.
import { LIMITS } from "../model/limits.js";
import { Outcome } from "./outcome.js";

/** `ok`, or a short word for a member's failure. docs/library.md explains each. */
export type Status =
  | "ok"
  | "bad-input"
  | "not-finite"
  | "step-too-small"
  | "max-steps"
  | "diverged"
  | "precision"
  | "audit"
  | "unsettled"
  | "event"
  | "outside-table";

interface Message {
  readonly status: Status;
  /** A clause that fits one member or many. */
  readonly cause: string;
  /** Whether a member's record names the part of the model that is to blame. */
  readonly hasCulprit?: boolean;
  readonly advice: string;
}

const USE_HIGHER_PRECISION = 'Leave the precision on "auto", or choose a higher one.';

export const OUTCOME_MESSAGES: Readonly<Record<Outcome, Message>> = {
  [Outcome.Running]: { status: "precision", cause: "no back end solved it", advice: "" },
  [Outcome.Ok]: { status: "ok", cause: "", advice: "" },
  [Outcome.BadInput]: {
    status: "bad-input",
    cause: "a parameter, an initial value or an end of the span is NaN or infinite",
    advice: "Check its inputs.",
  },
  [Outcome.NotFinite]: {
    status: "not-finite",
    cause: "the equations gave NaN or infinity however small the step",
    advice:
      "Look for a division by zero, an overflow, or the logarithm of a state that reaches zero.",
  },
  [Outcome.BadOutput]: {
    status: "not-finite",
    cause: "an output is NaN or infinite",
    advice:
      "The values show which. Look for a division by zero, or a root or logarithm of zero or less.",
  },
  [Outcome.StepTooSmall]: {
    status: "step-too-small",
    cause: "the step size fell below the resolution of t",
    advice:
      "The solution may blow up here. " +
      "If it does not, errors may have led it astray: try a smaller rtol and atol. " +
      "If a model that is a function jumps here, give this time as a breakpoint.",
  },
  [Outcome.MaxSteps]: {
    status: "max-steps",
    cause: "the limit on steps was reached",
    advice:
      "Raise maxSteps, or loosen rtol. " +
      "If you gave an atol, a smaller one can help: errors within it may be exciting the model. " +
      "If you gave none, an atol of a size that is negligible to you can spare many steps.",
  },
  [Outcome.NegativeStart]: {
    status: "bad-input",
    cause: "a state that the model lists in nonNegative starts below zero",
    advice: "Check its inputs.",
  },
  [Outcome.Negative]: {
    status: "step-too-small",
    cause: "no step kept a state that cannot be negative above zero",
    advice: "Try a smaller atol. If the state may be negative, say so with nonNegative.",
  },
  [Outcome.OutOfDomain]: {
    status: "not-finite",
    cause: "the base of a root or a fractional power became negative",
    hasCulprit: true,
    advice: "The equations drive it there. If it should count as zero, write max(x, 0) for it.",
  },
  [Outcome.Pole]: {
    status: "step-too-small",
    cause: "a divisor reached zero",
    hasCulprit: true,
    advice: "The equations have a pole there, and no solution beyond it.",
  },
  [Outcome.Chattering]: {
    status: "max-steps",
    cause: "a condition switched back and forth without end",
    hasCulprit: true,
    advice: "Write a smooth change in its place, such as tanh(x/width).",
  },
  [Outcome.OutsideTable]: {
    status: "outside-table",
    cause: "it left the range of a table",
    hasCulprit: true,
    advice: 'Give the table more points, or say with "outside" what it is beyond them.',
  },
  [Outcome.BadEvent]: {
    status: "event",
    cause: "an event has a time or a value that cannot be used",
    hasCulprit: true,
    advice:
      "Look for NaN or infinity, an interval that is not positive, a negative delay, " +
      "or a negative value for a state in nonNegative.",
  },
  [Outcome.EndlessCascade]: {
    status: "event",
    cause: "events set each other off without end",
    hasCulprit: true,
    advice: "Each makes the condition of another true again. Add a condition that ends that.",
  },
  [Outcome.PileUp]: {
    status: "event",
    cause: "the firings of an event piled up without end",
    hasCulprit: true,
    advice:
      "No solution goes past such a time. " +
      "Add an event that stops the member, or brings it to rest, once the motion is small.",
  },
  [Outcome.TooManyWaiting]: {
    status: "event",
    cause: `more than ${LIMITS.waitingFirings} firings were waiting for their delays`,
    hasCulprit: true,
    advice: 'Shorten the delay. If the times are known, write them in "at".',
  },
  [Outcome.Diverged]: {
    status: "diverged",
    cause: "the iteration did not converge at the fixed step size",
    advice:
      "Try a smaller step, a lower order, a larger rtol, or adaptive steps. " +
      "Below rtol 1e-12, rounding can be the cause.",
  },
  [Outcome.SmallPivots]: {
    status: "precision",
    cause: "the pivots were too small in the fixed order",
    advice: "Choose the dense linear solver.",
  },
  [Outcome.Cancellation]: {
    status: "precision",
    cause: "cancellation in a pivot cost more digits than the tolerance allows",
    advice: USE_HIGHER_PRECISION,
  },
  [Outcome.Rounding]: {
    status: "precision",
    cause: "rounding in the equations came too near the tolerance",
    advice: USE_HIGHER_PRECISION,
  },
  [Outcome.OutOfRange]: {
    status: "precision",
    cause: "a value, a time scale or a default atol is outside the range of f32",
    advice: 'Leave the precision on "auto", give an atol, or rescale the model.',
  },
  [Outcome.ToleranceTooTight]: {
    status: "precision",
    cause: "the tolerance is below the noise of the arithmetic",
    advice: `${USE_HIGHER_PRECISION} Or loosen rtol.`,
  },
  [Outcome.OrderTooHigh]: {
    status: "precision",
    cause: "the order is too high for the arithmetic",
    advice: `${USE_HIGHER_PRECISION} Or lower the order.`,
  },
  [Outcome.Stalled]: {
    status: "max-steps",
    cause: "the steps made too little headway to keep the GPU waiting",
    advice: "Run it on the CPU.",
  },
  [Outcome.FailedAudit]: {
    status: "audit",
    cause: "the audit found the GPU's results wrong",
    advice: `${USE_HIGHER_PRECISION} Or run on the CPU.`,
  },
  [Outcome.Unsettled]: {
    status: "unsettled",
    cause: "runs at ever tighter tolerances did not agree on its values",
    advice:
      "If the model is chaotic, a shorter span or an average over time may settle. " +
      "If an output rests on a state far below its largest size, give a smaller atol.",
  },
  [Outcome.Device]: {
    status: "precision",
    cause: "the GPU could not be used",
    advice: "Run it on the CPU.",
  },
  [Outcome.Unkeepable]: {
    status: "precision",
    cause: "its values are outside the range of f32, in which results stay on the GPU",
    advice: 'Leave out keep: "gpu", or rescale the model.',
  },
};
