// A model whose derivatives are the user's own JavaScript function.
import { isList } from "../check.js";
import { InputError } from "../errors.js";
import { LIMITS } from "../limits.js";
import type { ModelFunction, ModelSpec } from "../spec.js";

export interface ModelFunctions {
  readonly rhs: ModelFunction;
  readonly jacobian?: ModelFunction;
}

/** What a function returned, if that looks like its results. */
function resultsIn(returned: unknown, given: ModelFunction): ArrayLike<unknown> | undefined {
  if (isList(returned)) return returned;
  // An arrow function such as `(t, y, p, out) => (out[0] = 1)` returns a number by accident.
  const takesOut = given.length >= 4;
  return typeof returned === "number" && !takesOut ? [returned] : undefined;
}

/** A function that returns its values, as other solvers ask, would leave every state constant. */
function refusingReturnedValues(given: ModelFunction, place: string): ModelFunction {
  return (t, y, p, out) => {
    const results = resultsIn(given(t, y, p, out), given);
    if (results && !out.some(Boolean) && Array.from(results).some(Boolean)) {
      throw new InputError(
        place,
        "returns its values, but must write them to its fourth argument: " +
          "(t, y, p, out) => { out[0] = ... }.",
      );
    }
  };
}

/** The functions of a validated model, or nothing if it is made of expressions. */
export function modelFunctionsOf(spec: ModelSpec): ModelFunctions | undefined {
  const { states, derivatives, jacobian } = spec;
  if (typeof derivatives !== "function") return undefined;
  const size = Object.keys(states).length;
  if (size > LIMITS.denseStates) {
    throw new InputError(
      "states",
      `there are ${size}, and the limit for derivatives that are a function is ` +
        `${LIMITS.denseStates}. Write them as expressions, whose Jacobian is stored sparsely.`,
    );
  }
  return {
    rhs: refusingReturnedValues(derivatives, "derivatives"),
    jacobian: jacobian && refusingReturnedValues(jacobian, "jacobian"),
  };
}
