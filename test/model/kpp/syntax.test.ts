import fc from "fast-check";
import { expect, test } from "vitest";
import { readKpp } from "../../../src/model/kpp/index.js";
import { damaged } from "../../io/text-forms.js";
import { faultOf, slopes, systemFor } from "../evaluate.js";
import { SMOG, readWith, source } from "./samples.js";

const smog = readKpp("smog.kpp", SMOG);
const rewritten = (change: (text: string) => string): Record<string, string> =>
  Object.fromEntries(Object.entries(SMOG).map(([name, text]) => [name, change(text)]));

test("a mechanism in four files becomes one model", () => {
  expect(smog.warnings).toEqual([]);
  expect(smog.spec).toMatchObject({
    name: "smog",
    span: [21_600, 28_800],
    fixedInJacobian: ["POOL"],
    states: { Rad1: 1e10, Rad2: 1e10, Fume: 6e10, Haze: 1e10 },
  });
  expect(smog.spec.parameters).toEqual({ Air: 2e19, TEMP: 285 });
  expect(smog.spec.reactions?.map(({ name }) => name)).toEqual(["J1", "R2", "R3", undefined]);
  const [light, air, pool, loss] = [
    4e-4 * 6e10,
    1e-21 * Math.exp(-250 / 285) * 2e29,
    2e-14 * 2e20,
    1e5,
  ];
  const expected = {
    Rad1: 0.75 * light - air,
    Rad2: 0.25 * light + air - pool,
    Fume: -light,
    Haze: pool - loss,
  };
  for (const [name, slope] of Object.entries(slopes(smog.spec, { t: 43_200 })))
    expect(slope / expected[name as "Haze"]).toBeCloseTo(1, 13);
});

test.each<[string, (text: string) => string]>([
  ["CRLF and a byte-order mark", (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`],
  ["CR alone", (text) => text.replaceAll("\n", "\r")],
  ["tabs", (text) => text.replaceAll(" ", "\t")],
  ["no last line end", (text) => text.trimEnd()],
  [
    "directives in small letters",
    (text) => text.replace(/#\w+|F90_\w+|ALL_SPEC|CFACTOR|PROD/g, (word) => word.toLowerCase()),
  ],
])("%s read the same", (_, change) => {
  expect(readKpp("smog.kpp", rewritten(change))).toEqual(smog);
});

test.each([
  ["A + B = C : 1", { A: -6, B: -6, C: 6 }],
  ["a + HV = b + c + Prod : 1", { A: -2, B: 2, C: 2 }],
  ["2B = A : 1", { A: 9, B: -18, C: 0 }],
  ["B + B = A + B : 1", { A: 9, B: -9, C: 0 }],
  ["A + M = 2 B + M : 1", { A: -14, B: 28, C: 0 }],
  ["A = .5B - 0.25 C - M : 1", { A: -2, B: 1, C: -0.5 }],
  ["A = -B + -2.C : 1", { A: -2, B: -2, C: -4 }],
  ["A = 2.5E-1 B + 1e1C : 1", { A: -2, B: 0.5, C: 20 }],
  ["{7.} A = { nothing; at all } : 1 + 2", { A: -6, B: 0, C: 0 }],
  ["A // first; half\n = B :\n 1 > 0 ? 2 : 3", { A: -4, B: 4, C: 0 }],
  ["A = B : 1/4.0", { A: -0.5, B: 0.5, C: 0 }],
])("the equation %j", (equation, expected) => {
  expect(slopes(readWith(`#EQUATIONS ${equation};`).spec)).toEqual(expected);
});

test("a species whose name looks like an exponent, or is a model's own word, stays a species", () => {
  const { spec } = readWith(
    "#DEFVAR D2B = IGNORE; t = IGNORE; __proto__ = IGNORE; " +
      "#EQUATIONS A = 3D2B + t + __proto__ : TIME;",
  );
  expect(Object.entries(slopes(spec, { t: 10 })).slice(3)).toEqual([
    ["D2B", 60],
    ["T", 20],
    ["__proto__", 20],
  ]);
});

test("#SETFIX and #SETVAR move species, singly or all at once", () => {
  const kinds = (text: string): string[][] =>
    [readWith(text + source("1")).spec].flatMap(({ states, parameters = {} }) =>
      [states, parameters].map(Object.keys),
    );
  expect(kinds("#SETFIX b; C; #SETVAR M;")).toEqual([
    ["A", "M"],
    ["B", "C"],
  ]);
  expect(kinds("#SETVAR ALL_SPEC;")).toEqual([["A", "B", "C", "M"], []]);
  expect(kinds("#SETFIX VAR_SPEC; #SETVAR A;")).toEqual([["A"], ["B", "C", "M"]]);
});

test("defaults for groups never replace a species' own value, and CFACTOR scales all, wherever it stands", () => {
  const { spec } = readWith(
    "#DEFVAR V = IGNORE; #DEFFIX F = IGNORE; " +
      "#INITVALUES ALL_SPEC = 1; FIX_SPEC = 4; CFACTOR = 0.1;" +
      `${source("1")}`,
  );
  expect([spec.states, spec.parameters]).toEqual([
    { A: 0.2, B: 0.3, C: 0.5, V: 0.1 },
    { M: 0.7, F: 0.4 },
  ]);
});

test("an include is found beside the file that names it, or beside the first, and carries on its section", () => {
  const files = {
    "parts/all.kpp": "#EQUATIONS\n#INCLUDE one.eqn\n#INCLUDE two.eqn",
    "parts/one.eqn": "hv = A : 1;",
    "two.eqn": "hv = B : 2;",
  };
  expect(slopes(readWith("#INCLUDE ./parts/all", {}, files).spec)).toEqual({ A: 1, B: 2, C: 0 });
});

test.each([
  ["run/models", {}],
  ["models", {}],
  ["/opt/kpp/models", { kppHome: "/opt/kpp" }],
])("a #MODEL is found in %s", (folder, options) => {
  const inFolder = Object.entries(SMOG).map(([name, text]) => [`${folder}/${name}`, text]);
  const files = { ...Object.fromEntries(inFolder), "run/smog.kpp": SMOG["smog.kpp"] };
  expect(readKpp("run/smog.kpp", files, options)).toEqual(smog);
});

test.each([
  [
    "#EQUATIONS\nA = B : 1\n\n{ next }\n<2> B = C : 2;",
    /^m\.def, line 3: a semicolon is missing after "A = B : 1"/,
  ],
  ["#EQUATIONS\nA = B : 1;\nB = C :\n  2\n#LOOKATALL", /^m\.def, line 5: a semicolon is missing/],
  ["#DEFVAR\nX = IGNORE\nY = IGNORE;", /^m\.def, line 3: a semicolon is missing/],
  ["#INITVALUES\nA = 1 B = 2;", /^m\.def, line 3: a semicolon is missing/],
  ["#SETFIX A\nB;", /^m\.def, line 2: a semicolon is missing/],
  [
    "{ two\nlines }\n#EQUATIONS\nA = B +\n  2 Bx : 1;",
    /^m\.def, line 6: the species "Bx" is not declared/,
  ],
  [`#INITVALUES\nQ = 1;${source("1")}`, /^m\.def, line 3: the species "Q" is not declared/],
  [`\n${source("C(ind_Q)")}`, /^m\.def, line 3: the species "Q" is not declared/],
  ["#DEFFIX a = IGNORE;", /^m\.def, line 2: .*already declared \(m\.def, line 1\)/],
  ["\n#INCLUDE gone.eqn", /^m\.def, line 3: the included file "gone\.eqn" was not found/],
  ["#INCLUDE constructor", /not found/],
  ["#INCLUDE sub/loop.kpp", /^sub\/loop\.kpp, line 2: .*cycle: m\.def -> sub\/loop\.kpp -> m\.def/],
  ["#EQUATIONS\nA = B;", /^m\.def, line 3: .*no rate coefficient/],
  ["#EQUATIONS\nA B = C : 1;", /^m\.def, line 3: expected \+ or -/],
  ["#EQUATIONS\nA - B = C : 1;", /^m\.def, line 3: .*minus sign/],
  ["#EQUATIONS A = B : 1;\nA = C : 2 * / A;", /^m\.def, line 3: expected a number/],
  ["#EQUATION\nA = B : 1;", /^m\.def, line 3: .*Did you mean "EQUATIONS"/],
  ["\n{ open", /^m\.def, line 3: this comment is never closed/],
  ["#INLINE F90_INIT\nTEMP = 1\n#INLINE C_INIT\n#ENDINLINE", /^m\.def, line 2: .*no #ENDINLINE/],
  ["", /no #EQUATIONS/],
])("%j is refused with its file and line", (text, message) => {
  expect(
    faultOf(() => readWith(text, {}, { "sub/loop.kpp": "\n#INCLUDE ../m.def" }))?.message,
  ).toMatch(message);
});

test.each([
  ["#LUMP A + B : A", /line 2: #LUMP was passed over/],
  ["#NOVELTY ON", /line 2: #NOVELTY was passed over/],
  ["{ open\n#EQUATIONS A = B : 1; { closed }", /line 2: this comment holds another \{/],
  ["#EQUATIONS 0.5 M = B : 1;", /line 2: .*its power in the rate/],
])("%j gets a warning", (text, warning) => {
  expect(readWith(`${text}\n${source("1")}`).warnings).toEqual([expect.stringMatching(warning)]);
});

test("includes and rate laws that multiply without end meet a limit", () => {
  const doubling = Object.fromEntries(
    Array.from({ length: 40 }, (_, i) => [`f${i}`, i < 39 ? `#INCLUDE f${i + 1}\n`.repeat(2) : ""]),
  );
  expect(faultOf(() => readWith("#INCLUDE f0", {}, doubling))?.message).toMatch(/limit/);
  expect(
    faultOf(() => readWith(source(`${"MOD(".repeat(40)}A${", 2)".repeat(40)}`)))?.message,
  ).toMatch(/^m\.def, line 2: .*limit/);
  expect(faultOf(() => readWith(source("(".repeat(1e5))))?.message).toMatch(/nested more than/);
});

test.each(["smog.def", "smog.spc", "smog.eqn"] as const)(
  "a damaged %s gives a model that compiles, or a fault with its line",
  (name) => {
    const outcomes = new Set<boolean>();
    const property = fc.property(damaged([SMOG[name]]), (bytes) => {
      let spec;
      const fault = faultOf(
        () =>
          ({ spec } = readKpp("smog.kpp", { ...SMOG, [name]: new TextDecoder().decode(bytes) })),
      );
      if (spec) expect(systemFor(spec).programs.rhs).not.toEqual([]);
      else expect(fault?.place).toMatch(/^smog\.\w+, line \d+$/);
      outcomes.add(fault === undefined);
    });
    fc.assert(property, { seed: 5, numRuns: 400 });
    expect(outcomes.size).toBe(2);
  },
);
