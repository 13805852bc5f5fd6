// Small models of each part of SBML, against their closed forms.
import { describe, expect, test } from "vitest";
import type { SolveOptions } from "../../../src/index.js";
import { BACK_ENDS, onCpu } from "../../support/back-ends.js";
import {
  CONVERSION,
  CONVERSION_FILE,
  TIME,
  compartment,
  event,
  initially,
  markupOf,
  math,
  parameter,
  reaction,
  read,
  rule,
  sbml,
  species,
  symbol,
  tag,
  variable,
  type Formula,
  type Lists,
} from "./samples.js";

const { exp } = Math;
const closeTo = (value: number) => expect.closeTo(value, 6);

/** The values of some expressions at t = 2. */
async function atEnd(text: Lists | string, wanted: string[], options: SolveOptions = {}) {
  const { spec } = read(typeof text === "string" ? text : sbml(text));
  const outputs = Object.fromEntries(wanted.map((formula, i) => [`out${i}`, formula]));
  const solved = await onCpu(spec, { span: [0, 2], rtol: 1e-9, outputs, ...options });
  expect(solved.members.map(({ status }) => status)).toEqual(solved.members.map(() => "ok"));
  return [...solved.values];
}

describe.each(BACK_ENDS)("on the %s", (_, solve) => {
  test("a parameter and an initial value vary by their ids, and a delayed event fires", async () => {
    const refill = event({ when: ["lt", "S", 1], delay: 0.5, set: { S: ["plus", "S", 1] } });
    const { spec } = read(sbml({ ...CONVERSION, Events: [refill] }));
    const members = { k: [1, 0.25], S: [Math.E, 4] };
    const solved = await solve(spec, { span: [0, 2], members, outputs: { S: "S" } });
    const exact = [2 * exp(-0.5), 4 * exp(-0.5)];
    expect([...solved.values]).toEqual(exact.map((value) => expect.closeTo(value, 3)));
  });
});

describe("a species", () => {
  const S = 3 * exp(-1);

  test("is a concentration, and has an amount", async () => {
    const found = await atEnd(CONVERSION, ["S", "P", "amount(S)"]);
    expect(found).toEqual([S, 2 * (3 - S), 2 * S].map(closeTo));
  });

  test("with only substance units is an amount, in its law too", async () => {
    const amount = species("S", { initialConcentration: 3, hasOnlySubstanceUnits: true });
    const lists = { ...CONVERSION, Species: [amount, CONVERSION.Species[1]] };
    expect(await atEnd(lists, ["S", "concentration(S)"])).toEqual(
      [6 * exp(-2), 3 * exp(-2)].map(closeTo),
    );
  });

  test("on the boundary is not changed by reactions", async () => {
    const held = species("S", { initialConcentration: 3, boundaryCondition: true });
    const lists = { ...CONVERSION, Species: [held, CONVERSION.Species[1]] };
    expect(await atEnd(lists, ["S", "P"], { members: { S: [3, 1] } })).toEqual(
      [3, 6, 1, 2].map(closeTo),
    );
  });

  test("keeps its amount when its compartment grows or jumps", async () => {
    const lists = {
      ...CONVERSION,
      Compartments: [compartment("cell", 2, { constant: false })],
      Rules: [rule("rate", "cell", 1)],
      Events: [event({ when: ["geq", TIME, 1], set: { cell: 9 } })],
    };
    const found = await atEnd(lists, ["amount(S)", "S"], { members: { S: [3, 6] } });
    expect(found).toEqual([2 * S, S / 5, 4 * S, (2 * S) / 5].map(closeTo));
  });

  test("takes its own conversion factor before the model's", async () => {
    const lists = {
      ...CONVERSION,
      Species: [CONVERSION.Species[0], species("P", { initialAmount: 0, conversionFactor: "own" })],
      Parameters: [parameter("k", 0.5), parameter("common", 2), parameter("own", 5)],
    };
    const left = 3 * exp(-2);
    const found = await atEnd(sbml(lists, { conversionFactor: "common" }), ["S", "P"]);
    expect(found).toEqual([left, 5 * (3 - left)].map(closeTo));
  });

  test("follows a stoichiometry that a rule sets", async () => {
    const source = reaction("make", { to: { species: "P", id: "n", constant: false }, law: 1 });
    const lists = { ...CONVERSION, Reactions: [source], Rules: [rule("assignment", "n", TIME)] };
    expect(await atEnd(lists, ["amount(P)"])).toEqual([closeTo(2)]);
  });
});

test("a local parameter hides a global one, and can be varied", async () => {
  const law: Formula = ["times", "cell", "k", "own", "S"];
  const loss = reaction("loss", { from: { species: "S" }, law, locals: { k: 1, own: 1 } });
  const members = { k: [7, 7, 7], loss_k: [1, 2, 1], own: [1, 1, 0.5] };
  const found = await atEnd({ ...CONVERSION, Reactions: [loss] }, ["S"], { members });
  expect(found).toEqual([2, 4, 1].map((decay) => closeTo(3 * exp(-decay))));
});

test("initial assignments follow the values that vary, in any order", async () => {
  const InitialAssignments = [
    initially("S", ["times", 4, "k"]),
    initially("k", ["divide", 1, "life"]),
  ];
  const Parameters = [parameter("k", 99), parameter("life", 1)];
  const lists = { ...CONVERSION, Parameters, InitialAssignments };
  const found = await atEnd(lists, ["S"], { members: { life: [1, 4] } });
  expect(found).toEqual([4 * exp(-2), exp(-0.5)].map(closeTo));
});

test("a function's arguments hide the model's ids, and rateOf gives a derivative", async () => {
  const body = markupOf(["minus", "k", "S"]);
  const lambda = `<lambda><bvar><ci>S</ci></bvar><bvar><ci>k</ci></bvar>${body}</lambda>`;
  const lists = {
    FunctionDefinitions: [tag("functionDefinition", { id: "less" }, math(lambda))],
    ...CONVERSION,
    Parameters: [...CONVERSION.Parameters, variable("x")],
    Rules: [rule("assignment", "x", ["<ci>less</ci>", 1, [symbol("rateOf"), "S"]])],
  };
  expect(await atEnd(lists, ["x"])).toEqual([closeTo(-1.5 * exp(-1) - 1)]);
});

test("a model with no differential equation gives its values, and t and pi are ids like others", async () => {
  const { spec } = read(
    sbml({
      Parameters: [parameter("t", 10), parameter("pi", 3), variable("x")],
      Rules: [rule("assignment", "x", ["plus", "t", "pi", ["times", TIME, "<pi/>"]])],
    }),
  );
  const solved = await onCpu(spec, { span: [0, 2], saveAt: [0, 1, 2] });
  expect(solved.outputs).toEqual(["x"]);
  expect([...solved.values]).toEqual([0, 1, 2].map((t) => closeTo(13 + t * Math.PI)));
});

test.each<[Formula, number]>([
  [["minus", ["power", -2, 2]], -4],
  [["power", 2, ["minus", 3, 1]], 4],
  [["divide", 1, ["times", 2, 4]], 0.125],
  [["plus", ["plus"], ["times"]], 1],
  [["root", "<degree><cn>3</cn></degree>", 27], 3],
  [["log", 1000], 3],
  [["log", "<logbase><cn>2</cn></logbase>", 8], 3],
  [["factorial", 5], 120],
  [["quotient", 7, 2], 3],
  [["rem", -7, 2], -1],
  [["ceiling", -1.5], -1],
  [["arccoth", 3], Math.atanh(1 / 3)],
  [["sech", 1], 1 / Math.cosh(1)],
  [["max", 1, 5, 3], 5],
  [["lt", 1, 2, 2], 0],
  [["xor", "<true/>", "<true/>", "<true/>"], 1],
  [["implies", "<false/>", "<false/>"], 1],
  ['<cn type="rational">1<sep/>4</cn>', 0.25],
  ['<cn type="e-notation">2.5<sep/>-2</cn>', 0.025],
  [["divide", symbol("avogadro"), "<cn>1e23</cn>"], 6.02214179],
  ["<piecewise><piece><cn>1</cn><false/></piece><otherwise><cn>2</cn></otherwise></piecewise>", 2],
])("the MathML %j is %d", async (formula, value) => {
  const lists = { Parameters: [variable("x")], Rules: [rule("assignment", "x", formula)] };
  expect(await atEnd(lists, ["x"])).toEqual([closeTo(value)]);
});

describe("an event", () => {
  const withEvents = (...Events: string[]): Lists => ({
    Parameters: [variable("x"), variable("clock")],
    Rules: [rule("rate", "clock", 1)],
    Events,
  });
  const when: Formula = ["geq", TIME, 1];

  test.each([
    [true, 1],
    [false, 1.5],
  ])("with useValuesFromTriggerTime %s assigns %d", async (useValuesFromTriggerTime, value) => {
    const late = event({ when, delay: 0.5, set: { x: "clock" }, useValuesFromTriggerTime });
    expect(await atEnd(withEvents(late), ["x"])).toEqual([closeTo(value)]);
  });

  test.each([
    [true, 0],
    [false, 1],
  ])("whose trigger's initialValue is %s leaves %d", async (initialValue, value) => {
    const early = event({ when: "<true/>", set: { x: 1 }, trigger: { initialValue } });
    expect(await atEnd(withEvents(early), ["x"])).toEqual([value]);
  });

  test("goes by its priority, and else by its place in the file", async () => {
    const noting = (priority: number, i: number) =>
      event({
        when,
        priority,
        useValuesFromTriggerTime: false,
        set: { x: ["plus", ["times", 10, "x"], i + 1] },
      });
    expect(await atEnd(withEvents(...[1, 2, 1].map(noting)), ["x"])).toEqual([213]);
  });
});

test("Level 2 has its defaults, its local parameters and stoichiometryMath", async () => {
  const text = `<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>
    <listOfCompartments><compartment id="cell" size="2"/></listOfCompartments>
    <listOfSpecies>
      <species id="S" compartment="cell" initialAmount="6"/>
      <species id="P" compartment="cell" initialAmount="0"/>
    </listOfSpecies>
    <listOfReactions><reaction id="r">
      <listOfReactants><speciesReference species="S"/></listOfReactants>
      <listOfProducts><speciesReference species="P">
        <stoichiometryMath>${math(["plus", 1, 2])}</stoichiometryMath>
      </speciesReference></listOfProducts>
      <kineticLaw>${math(["times", "k", "S"])}
        <listOfParameters><parameter id="k" value="1"/></listOfParameters>
      </kineticLaw>
    </reaction></listOfReactions>
  </model></sbml>`;
  expect(read(text).warnings).toEqual([]);
  expect(await atEnd(text, ["S", "P"])).toEqual([3 * exp(-1), 9 * (1 - exp(-1))].map(closeTo));
});

test("a JSON model adds a span and doses, and replaces values", async () => {
  const events = [{ at: 1, delay: 0.5, set: { S: "S + atTrigger(S)" } }];
  const { spec } = read(CONVERSION_FILE, {
    span: [0, 2],
    parameters: { k: 1 },
    states: { S: 1 },
    events,
  });
  const solved = await onCpu(spec, { rtol: 1e-9 });
  expect(solved.values[0]).toEqual(closeTo(exp(-2) + exp(-1.5)));
});

test("the file's names and units are kept", () => {
  const { units, descriptions } = read(CONVERSION_FILE).spec;
  expect(units).toEqual({ t: "s", cell: "L", S: "mol/L", P: "mol/L" });
  expect(descriptions).toEqual({ S: "substrate", P: "product <b>", k: "rate of conversion" });
});
