import { expect, test } from "vitest";
import { readKpp, type MechanismModel } from "../../../src/model/kpp/index.js";
import { defineModel, solve } from "../../../src/node/index.js";
import { faultOf, jacobianAt, slopes } from "../evaluate.js";
import { SMOG, inline, readWith, source } from "./samples.js";

test("a model supplies names in any letter case, replaces the mechanism's, and adds equations", () => {
  const { spec } = readWith(
    `#INITVALUES CFACTOR = 10;\n${inline("F90_INIT", "k = broken(1, 2)\nTEND = 5")}` +
      `${source("K*M + J(J_X) + J(4)")}`,
    {
      span: [0, 1],
      parameters: { k: 2, M: 100 },
      definitions: { J_X: "1000*SUN", J_4: "B" },
      states: { B: 4, tracer: 1 },
      derivatives: { A: 0.5 },
      reactions: [{ rate: "C", change: { tracer: 1 } }],
    },
  );
  expect([slopes(spec, { t: 43_200 }), spec.span]).toEqual([
    { A: 1204.5, B: 0, C: 0, tracer: 50 },
    [0, 1],
  ]);
});

test("a species that a model gives as a parameter or a definition is no longer solved for", () => {
  expect(
    slopes(
      readWith("#EQUATIONS A + B = C : 1;", { parameters: { A: 10 }, definitions: { B: "t" } })
        .spec,
      { t: 4 },
    ),
  ).toEqual({ C: 40 });
});

test.each<[Partial<MechanismModel>, RegExp]>([
  [{ states: { a: 1 } }, /^states\.a: the mechanism spells this species "A"/],
  [{ states: { M: 1 } }, /^states\.M: .*fixed species/],
  [{ states: { AA: 1 } }, /^states\.AA: .*not a species/],
  [{ definitions: { k: "u + v" } }, /^definitions\.k: 2 names are not defined: u .*, v /],
  [{ reactions: [{ rate: "A +", change: {} }] }, /^reactions\[0\]\.rate: expected/],
  [{ mechanism: "gone.def" }, /^mechanism: the file "gone\.def" was not found/],
  [{ mechanism: [] }, /^mechanism: must be the path/],
  [{ spam: 1 } as object, /Did you mean "span"/],
])("%j is refused at its place in the model", (model, message) => {
  expect(faultOf(() => readWith(source("1"), model))?.message).toMatch(message);
});

const POOLED = "#EQUATIONS A = PROD : 2*pool;";

test.each<[string, string, Partial<MechanismModel>]>([
  ["inline code", inline("F90_RCONST", "pool = C(ind_B) + 2*C(ind_C)"), {}],
  [
    "one term at a time",
    inline("F90_RCONST", "pool = 0\npool = pool + C(ind_B)\npool = pool + 2*C(ind_C)"),
    {},
  ],
  ["the model", "", { definitions: { pool: "sum", sum: "B + C*2" } }],
])("a sum of species from %s stays out of the Jacobian", (_, code, model) => {
  expect(jacobianAt(readWith(code + POOLED, model).spec)).toEqual({ "A/A": -26 });
});

test.each<Partial<MechanismModel>>([
  { definitions: { pool: "B*C" } },
  { definitions: { pool: "1 + 3*B + B" } },
  { definitions: { pool: "B + C" }, fixedInJacobian: [] },
  { definitions: { pool: "B", inflow: "B + C" }, derivatives: { C: "inflow" } },
])("with %j nothing is held fixed", (model) => {
  expect(readWith(POOLED, model).spec.fixedInJacobian ?? []).toEqual([]);
});

test("holding a sum fixed leaves the solution as it is", async () => {
  const [held, exact] = [{}, { fixedInJacobian: [] }].map((extra) =>
    defineModel(readKpp({ mechanism: "smog.def", ...extra }, SMOG).spec),
  );
  const [a, b] = await Promise.all(
    [held, exact].map((model) => solve(model, { backend: "cpu", rtol: 1e-8 })),
  );
  a.values.forEach((value, i) => expect(value / b.values[i]).toBeCloseTo(1, 6));
});
