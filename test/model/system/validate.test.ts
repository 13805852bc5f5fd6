import { expect, test } from "vitest";
import { LIMITS } from "../../../src/model/limits.js";
import { defineModel } from "../../../src/model/system/system.js";
import { faultOf, systemFor } from "../evaluate.js";

const decay = { parameters: { k: 1 }, states: { y: 1 }, derivatives: { y: "-k*y" } };
const statesOf = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`y${i}`, 0]));

test.each([
  ["model", '"rtol" is not a key of a model. It is an option of each run.', { rtol: 1e-6 }],
  ["model", 'with their initial values: { "y": 1 }.', { states: undefined }],
  ["parameters.pi", "Choose another.", { parameters: { pi: 3 } }],
  ["definitions.k", "Rename one of the two.", { definitions: { k: 2 } }],
  ["reactions", "write the derivatives as expressions.", { derivatives() {}, reactions: [] }],
  ["atol", "or one number for all.", { atol: [1, 2] }],
  ["atol", "or one number for all.", { atol: {} }],
  ["states", "as the members of an ensemble.", { states: statesOf(LIMITS.states + 1) }],
  [
    "states",
    "Write them as expressions",
    { states: statesOf(LIMITS.denseStates + 1), derivatives() {} },
  ],
  [
    "derivatives.y",
    "Name its parts in definitions.",
    { derivatives: { y: "y".padEnd(LIMITS.expressionLength + 1) } },
  ],
])("a fault in %s comes with the advice: %s", (place, advice, change) => {
  const fault = faultOf(() => defineModel({ ...decay, ...change }));
  expect(fault?.place).toBe(place);
  expect(fault?.reason).toContain(advice);
});

test.each(["derivatives", "jacobian"])(
  "a function as %s that returns its values is shown how to write them",
  (place) => {
    const { functions } = systemFor({ states: { y: 1 }, derivatives() {}, [place]: () => [1] });
    const call = place === "jacobian" ? functions.jacobian : functions.rhs;
    const vector = () => new Float64Array(1);
    expect(faultOf(() => call(0, vector(), vector(), vector()))?.message).toBe(
      `${place}: returns its values, but must write them to its fourth argument: ` +
        "(t, y, p, out) => { out[0] = ... }.",
    );
  },
);
