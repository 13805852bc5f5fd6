import { describe, expect, test } from "vitest";
import { checkOptions } from "../../../src/api/options/check.js";
import { TRAIT } from "../../../src/backends/interface.js";
import type { ModelSpec, SolveOptions } from "../../../src/index.js";
import { MemberSetup, memberStartOf } from "../../../src/member/setup.js";
import { model } from "../../support/closed-forms.js";
import { modelOf } from "../../support/solved.js";
import { faultOf, systemFor } from "../evaluate.js";

/** For each member, the names of its states that have a trait. */
function statesWith(trait: number, spec: ModelSpec, options: SolveOptions = {}): string[] {
  const { job, inputs } = checkOptions(modelOf(spec), options, "whole");
  const setup = new MemberSetup(job, undefined);
  return Array.from({ length: inputs.count }, (_, index) => {
    const member = memberStartOf(job, inputs, index);
    setup.setState(member, inputs);
    setup.setTraits(member);
    return Object.keys(spec.states)
      .filter((_, i) => setup.traits[i] & trait)
      .join(" ");
  });
}

describe("the states that cannot be negative", () => {
  const found = (spec: ModelSpec, options?: SolveOptions) =>
    statesWith(TRAIT.nonNegative, spec, options);
  const chain = model({ a: 1, b: 0, c: 1 }, { a: "s - a", b: "a - b", c: "-k*c" }, 1, {
    parameters: { s: 1, k: 1 },
  });

  test.each([
    ["a b", { a: "-a*b", b: "a*b - b^2" }],
    ["a b", { a: "-a/(0.1 + a)", b: "a^1.5 - sqrt(b)" }],
    ["a b", { a: "(1 + 0.5*cos(t))*b - a", b: "b < 3 ? 1 : -b" }],
    ["", { a: "(1 + 1.5*cos(t))*b - a", b: "a - b" }],
    ["", { a: "b", b: "-a" }],
    ["a", { a: "a*b", b: "-1" }],
    ["a", { a: "b/(1 - exp(-b))*(1 - a) - a", b: "-1" }],
    ["b", { a: "a > 0 ? -1 : 0", b: "a^2" }],
  ])("are [%s] for %j", (states, derivatives) => {
    expect(found(model({ a: 1, b: 1 }, derivatives, 10))).toEqual([states]);
  });

  test("follow each member's own signs", () => {
    const members = {
      s: [1, -1, 0, 1, 1],
      k: [1, 1, -1, 1, 1],
      a: [1, 1, 0, -1, 1],
      c: [1, 1, 1, 1, -1],
    };
    expect(found(chain, { members })).toEqual(["a b c", "c", "a b c", "c", "a b"]);
  });

  test("are none backward in time, or with a fixed step", () => {
    expect([...found(chain, { span: [0, -1] }), ...found(chain, { fixedStep: 0.1 })]).toEqual([
      "",
      "",
    ]);
  });

  test("are those that the model declares, if it does", () => {
    const declared = [true, false, ["b"]].flatMap((nonNegative) =>
      found({ ...chain, nonNegative }, { set: { s: -1 } }),
    );
    expect(declared).toEqual(["a b c", "", "b"]);
  });

  test.each([
    ["yes", "nonNegative: must be true, false or a list of states"],
    [["a", "B"], 'nonNegative[1]: "B" is not a state'],
    [[1], "nonNegative[0]: 1 is not a state"],
  ])("cannot be declared as %j", (nonNegative, message) => {
    expect(faultOf(() => systemFor({ ...chain, nonNegative } as ModelSpec))?.message).toContain(
      message,
    );
  });
});

test.each([
  ["an infection", "I", { S: "0.01*(1 - S) - 3*S*I", I: "3*S*I - I", E: "I - E" }],
  ["photons with a seed", "I", { S: "2 - S - S*I", I: "(S - 1)*I + 1e-10*S", E: "0" }],
  ["a rate that changes with time", "S", { S: "(t - 5)*S", I: "-I", E: "-t*E" }],
  [
    "a cycle through a latent stage",
    "E|I|I E",
    { S: "1 - S - 3*S*I", E: "3*S*I - E", I: "E - 0.3*I" },
  ],
  [
    "a cycle that a drug weakens",
    "E|I|I E",
    { S: "1 - S", E: "(t > 3 ? 1 - drug : 1)*3*S*I - E", I: "E - 0.3*I" },
  ],
  ["a grain that runs out", "", { S: "-sqrt(S)*(2 - I)", I: "sqrt(S)*(2 - I)", E: "0" }],
  ["a cycle that only passes matter on", "", { S: "E - S*I", I: "E - S*I", E: "S*I - E" }],
  ["a saturated loss", "", { S: "-S/(0.1 + S + S^2)", I: "S - I", E: "I^2" }],
  ["Gompertz's growth", "S", { S: "S*log(1e12/S) - I*S", I: "-I", E: "0" }],
  ["a logarithm", "I", { S: "log10(I/2)", I: "-I", E: "-E" }],
  ["a divisor", "S", { S: "-S", I: "E/S - I", E: "-E" }],
])("in %s, what can grow back is [%s]", (_, states, derivatives) => {
  const [found] = statesWith(
    TRAIT.regrows,
    model({ S: 1, I: 0.01, E: 0 }, derivatives, 10, { parameters: { drug: 0.9 } }),
  );
  expect(found).toMatch(new RegExp(`^(${states})$`));
});
