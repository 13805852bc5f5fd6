// The options that steer a member's steps.
import type { Job } from "../../job/job.js";
import { FAMILY } from "../../method/family.js";
import { checkPositive } from "../../model/check.js";
import { InputError } from "../../model/errors.js";
import { ORDER } from "../../tuning/order.js";
import { PRECISION_RULES } from "../../tuning/precision.js";
import type { SolveOptions } from "../types.js";
import { checkCount, oneOf, optional } from "./values.js";

const DEFAULT_RTOL = 1e-4;
const DEFAULT_MAX_STEPS = 1_000_000;
/** Steps are counted in 32-bit integers. */
const MOST_COUNTABLE_STEPS = 2 ** 31 - 1;

type Stepping = Pick<
  Job,
  "order" | "choice" | "fixedStep" | "firstStep" | "maxStep" | "maxSteps" | "stepsPerRound"
>;

export function checkRtol(value: unknown): number {
  const rtol = checkPositive(value ?? DEFAULT_RTOL, "rtol");
  const { leastRtol } = PRECISION_RULES.f64;
  if (rtol >= 1) throw new InputError("rtol", `must be below 1, but is ${rtol}.`);
  if (rtol < leastRtol)
    throw new InputError(
      "rtol",
      `${rtol} asks for more digits than f64 has. The least is ${leastRtol}.`,
    );
  return rtol;
}

export function checkStepping(options: SolveOptions): Stepping {
  const order = oneOf(options.order, "order", ["auto", ...FAMILY.map(({ k }) => k)]);
  const fixedStep = optional(options.fixedStep, "fixedStep", checkPositive);
  const firstStep = optional(options.firstStep, "firstStep", checkPositive);
  const maxStep =
    options.maxStep === Infinity ? undefined : optional(options.maxStep, "maxStep", checkPositive);
  const isFixed = fixedStep !== undefined;
  if (order === 3 && !isFixed) {
    throw new InputError(
      "order",
      "the method of order 3 has too few nodes to estimate its error, so it runs only with a " +
        "fixed step. Give one, or choose order 4 or higher.",
    );
  }
  if (isFixed && (firstStep !== undefined || maxStep !== undefined)) {
    const place = firstStep === undefined ? "maxStep" : "firstStep";
    throw new InputError(place, "cannot be combined with a fixed step.");
  }
  // Choosing an order needs error control, so a fixed step takes the one that adaptive runs start
  // at.
  const automaticOrder = isFixed ? ORDER.starting : undefined;
  const maxSteps = optional(options.maxSteps, "maxSteps", checkCount) ?? DEFAULT_MAX_STEPS;
  return {
    order: order === "auto" ? automaticOrder : order,
    choice: oneOf(options.choice, "choice", [2, 1]),
    fixedStep,
    firstStep,
    maxStep: maxStep ?? Infinity,
    maxSteps: Math.min(maxSteps, MOST_COUNTABLE_STEPS),
    stepsPerRound: optional(options.stepsPerRound, "stepsPerRound", checkCount) ?? 1,
  };
}
