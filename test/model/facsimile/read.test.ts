import fc from "fast-check";
import { expect, test } from "vitest";
import { readFacsimile, type MechanismModel } from "../../../src/model/facsimile/index.js";
import { damaged } from "../../io/text-forms.js";
import { faultOf, slopes, systemFor } from "../evaluate.js";

/** Its chemistry is made up. */
const HAZE = `****************************************
* A citation: several lines, with 100% of
*  their stars, and no semicolon (Müller)
****************************************
* Subset for FUME and, on the next line,
  RADA RADB ;
*;
VARIABLE
 FUME RADA
 RADB HAZE ;
KSELF = 1.0D-3*RO2 ;
KWARM = 2*(TEMP/300)@-2*M ;
KLONG = 3
   * KWARM ;
RO2 = RADA +
  RADB ;
% J<4>*100 : FUME = RADA + RADA ;
% KSELF : RADA = RADB ;
% KLONG : RADB + FUME = 0.5 HAZE ;
% 4.0D0 : HAZE = ;
% 7 : = FUME ;
* End of Subset.  No. of Species = 4, No. of Reactions = 5 ;
`;
const GIVEN = {
  parameters: { TEMP: 150, M: 0.5 },
  definitions: { zenith: 0 },
  states: { FUME: 2, RADA: 300, RADB: 700, HAZE: 5 },
};
const read = (text: string, model: Partial<MechanismModel> = {}) =>
  readFacsimile({ mechanism: "m.fac", ...model }, { "m.fac": text });
const haze = read(HAZE, GIVEN);

test("an export becomes a model", () => {
  const light = 1.165 * Math.exp(-0.267) * 2;
  const expected = {
    FUME: 7 - light - 16_800,
    RADA: 2 * light - 300,
    RADB: 300 - 16_800,
    HAZE: 8380,
  };
  for (const [name, slope] of Object.entries(slopes(haze.spec)))
    expect(slope).toBeCloseTo(expected[name as "FUME"], 9);
  expect(haze.spec.fixedInJacobian).toEqual(["KSELF", "RO2"]);
  expect(haze.spec.reactions?.[2].equation).toBe("RADB + FUME → 0.5 HAZE");
  expect([haze.warnings, haze.notes]).toEqual([[], [expect.stringMatching(/line 17: .* J_4\.$/)]]);
});

test.each<[string, (text: string) => string]>([
  ["CRLF and a byte-order mark", (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`],
  ["CR alone", (text) => text.replaceAll("\n", "\r")],
  ["tabs", (text) => text.replaceAll(" ", "\t")],
  ["no blank before semicolons", (text) => text.replaceAll(" ;", ";")],
  ["no last line end", (text) => text.trimEnd()],
  ["a keyword in small letters", (text) => text.replace("VARIABLE", "variable")],
])("%s read the same", (_, change) => {
  expect(read(change(HAZE), GIVEN)).toEqual(haze);
});

test.each([
  "* a comment with no semicolon\n% 2 : A = B ;",
  "* a comment; and more of it\n% 2 : A = B ;",
  "* a comment ; % 2 : A = B ;",
  "* % 9 : A = B ;\n% 2 : A = B ;",
  "* K = 9 ;\nK = 2 ; % K : A = B ; * why ;",
  "! as in AtChem2 ; % 9 : A = B ;\n% 2 : A = B ; ! here too",
  "RO2 = ;\n% 2 + RO2 : A = B ;",
  "VARIABLE A B RO2 ;\nRO2 = A ;\n% 2*RO2 : A = B ;",
  "PARAMETER K 1.5, L ;\nCOMPILE GENERAL ;\nL = 0.5 ;\n**;\nCOMPILE EQUATIONS ;\n% K + L : A = B ;\n**;",
  "J<04> = 2 ;\n% J< 4 > : A = B ;",
  "% 5 % 1.5 : A = B ;",
])("in %j, A is lost at the rate 2", (text) => {
  const { spec, warnings } = read(text, { states: { A: 1, B: 2 } });
  expect([slopes(spec), warnings]).toEqual([{ A: -2, B: 2 }, []]);
});

test("a routine that runs at the start gives parameters and initial values", () => {
  const { spec } = read("COMPILE INITIAL ;\nK = 3 ;\nA = 2*K ;\n**;\n% K : A = ;");
  expect([spec.parameters, slopes(spec)]).toEqual([{ K: 3 }, { A: -18 }]);
});

test("a species that VARIABLE lacks is added with a note, and one that is held gets a warning", () => {
  const { notes, warnings } = read("VARIABLE A ;\n% 1 : A = N02 ;\nA = 5 ;");
  expect(notes).toEqual([expect.stringMatching(/^m\.fac, line 2: .*added: N02\./)]);
  expect(warnings).toEqual([expect.stringMatching(/^m\.fac, line 3: "A = 5" was passed over/)]);
});

test("a Fortran file beside it gives rate laws", () => {
  const files = {
    "m.fac": "% twice(3.) : = A ;",
    "own.f90": "function twice(x)\ntwice = 2*x\nend",
  };
  expect(slopes(readFacsimile({ mechanism: Object.keys(files) }, files).spec).A).toBe(6);
});

test.each([
  ["% 1 : A = B\n% 2 : B = A ;", /line 1: a semicolon is missing after "% 1 : A = B"/],
  ["K = 1\n\n% K : A = B ;", /line 1: a semicolon is missing/],
  ["K = 1\nL = 2 ;\n% K : A = B ;", /line 1: a semicolon is missing/],
  ["VARIABLE A\nK = 1 ;", /line 1: a semicolon is missing/],
  ["% 1 : A = B ;\n% 1 : B = A", /line 2: a semicolon is missing/],
  ["% 1 : A = B\nK = 2 ;", /line 1: a semicolon is missing/],
  ["\n% 1 A = B ;", /line 2: this reaction has no colon/],
  ["\n% : A = B ;", /line 2: a reaction has one rate coefficient/],
  ["\n% 1 : A B ;", /line 2: "A B" has no "="/],
  ["% 1 : A =\n B C ;", /line 2: expected \+ or -/],
  ["\n1D-3 : A = B ;", /line 2: .* is not an assignment, a reaction/],
  ["% 1 : A = B ;\nIF (TIME - 5) 10 20 20 ;", /line 2: .* is not an assignment/],
  ["\nK = 2*(3 ;\n% K : A = B ;", /line 2: a \) is missing/],
  ["\n% KX*TEMP : A = B ;", /line 2: 2 names are not defined: KX \(line 2\), TEMP/],
  ["* nothing ;", /line 1: the mechanism has no reaction/],
])("%j is refused with its file and line", (text, message) => {
  expect(faultOf(() => read(text))?.message).toMatch(new RegExp(`^m\\.fac, ${message.source}`));
});

test("damaged text gives a model that compiles, or a fault with its line", () => {
  const outcomes = new Set<boolean>();
  const given = { ...GIVEN, states: {} };
  const property = fc.property(damaged([HAZE]), (bytes) => {
    let spec;
    const fault = faultOf(() => ({ spec } = read(new TextDecoder().decode(bytes), given)));
    if (spec) expect(systemFor(spec).programs.rhs).not.toEqual([]);
    else expect(fault?.place).toMatch(/^m\.fac, line \d+$/);
    outcomes.add(fault === undefined);
  });
  fc.assert(property, { seed: 7, numRuns: 600 });
  expect(outcomes.size).toBe(2);
});
