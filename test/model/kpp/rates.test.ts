import { expect, test } from "vitest";
import { evaluatorOf } from "../../../src/model/expressions/program.js";
import { faultOf, slopes, systemFor } from "../evaluate.js";
import { inline, readWith, source } from "./samples.js";

const [T, CFACTOR] = [250, 3e13];
const air = 1e6 * CFACTOR;
const setting = `#INITVALUES CFACTOR = ${CFACTOR};\n${inline("F90_INIT", `TEMP = ${T}`)}`;
const arrhenius = (a: number, b: number, c = 0): number => a * Math.exp(-b / T) * (T / 300) ** c;
const troe = (low: number, high: number, f: number, width = 1): number =>
  ((low * high) / (low + high)) * f ** (1 / (1 + (Math.log10(low / high) / width) ** 2));

test.each([
  ["1.5D-3 + 2.d0 + 1._dp + 3.0e0_8 + 0.5f", 6.5015],
  ["-2.**2 + (temp/500.)**(-2) + 2^3", 8],
  ["DEXP(0.) + alog10(100.) + pow(2, 3) + Max(1., 2., 3.) + fabs(-1)", 15],
  ["REAL(2, dp)*dble(1 + 2)/(double) 4 /* C */", 1.5],
  ["MOD(-7., 3.) + MODULO(-7., 3.)*10", 19],
  ["MERGE(1., 2., 1.GT.2 .or. .NOT. (TEMP /= 250))", 1],
  ["acos(-0.3) + 2*asin(0.4)", Math.acos(-0.3) + 2 * Math.asin(0.4)],
  ["(C(ind_A) + C[ind_b] + FIX(indf_M) + VAR(ind_C) + B)/CFACTOR", 20],
  ["ARR_abc(2e-12, - 100.0, -1.5)", arrhenius(2e-12, -100, -1.5)],
  ["1/arr_AB(1 + 1, 100 - 50)", 1 / arrhenius(2, 50)],
  ["ARR_ac(2e-12, 1 + 1)", arrhenius(2e-12, 0, 2)],
  ["ARR2(2, 100)/ARR(1, 100, 1)", arrhenius(2, -100) / arrhenius(1, 100, 1)],
  [
    "EP2(1e-14, -500, 2e-15, -1000, 3e-33, -200)",
    arrhenius(1e-14, -500) + 1 / (1 / (air * arrhenius(3e-33, -200)) + 1 / arrhenius(2e-15, -1000)),
  ],
  ["EP3(1e-13, 100, 4e-33, -50)", arrhenius(1e-13, 100) + air * arrhenius(4e-33, -50)],
  [
    "FALL(3e-30, 10, -3, 2e-11, 20, -1, 0.6)",
    troe(air * arrhenius(3e-30, 10, -3), arrhenius(2e-11, 20, -1), 0.6),
  ],
  [
    "k_3rd(TEMP, 2e19, 3e-30, 3, 2e-11, 1, 0.6)",
    troe(2e19 * arrhenius(3e-30, 0, -3), arrhenius(2e-11, 0, -1), 0.6),
  ],
  [
    "k_3rd_iupac(300, 2e19, 3e-30, 3, 2e-11, 1, 0.4)",
    troe(6e-11, 2e-11, 0.4, 0.75 - 1.27 * Math.log10(0.4)),
  ],
  ["k_arr(5, 1000, TEMP)", 5 * Math.exp(4 - 3.354)],
  ["MERGE(1., 2., .not. TEMP > 300 .and. TEMP > 200)", 1],
  ["SIGN(3., -2.) + NINT(7.6) + CEILING(0.2) + COSH(0.)", 7],
  // WRF-Chem's, at a temperature and an air density that are not the global ones.
  ["ARR2(2e-12, 1400., 300.)", 2e-12 * Math.exp(-1400 / 300)],
  ["ARR(2e-12, 100., -1.5, TEMP)", arrhenius(2e-12, 100, -1.5)],
  ["THERMAL_T2(7e-18, 1280., 300.)", 7e-18 * 9e4 * Math.exp(-1280 / 300)],
  [
    "EP2(1e-14, -500, 2e-15, -1000, 3e-33, -200, TEMP, 2e19)",
    arrhenius(1e-14, -500) +
      1 / (1 / (2e19 * arrhenius(3e-33, -200)) + 1 / arrhenius(2e-15, -1000)),
  ],
  ["EP3(1e-13, 100, 4e-33, -50, TEMP, 2e19)", arrhenius(1e-13, 100) + 2e19 * arrhenius(4e-33, -50)],
  [
    "FALL(3e-30, 10, -3, 2e-11, 20, -1, 0.5, TEMP, 2e19)",
    troe(2e19 * arrhenius(3e-30, 10, -3), arrhenius(2e-11, 20, -1), 0.5),
  ],
  [
    "TROE(3e-30, 3., 2e-11, 1., TEMP, 2e19)",
    troe(2e19 * arrhenius(3e-30, 0, -3), arrhenius(2e-11, 0, -1), 0.6),
  ],
  [
    "TROEE(5e26, 1e4, 3e-30, 3., 2e-11, 1., TEMP, 2e19)",
    arrhenius(5e26, 1e4) * troe(2e19 * arrhenius(3e-30, 0, -3), arrhenius(2e-11, 0, -1), 0.6),
  ],
])("the coefficient %s", (text, value) => {
  const { spec, warnings } = readWith(setting + source(text));
  expect(slopes(spec).A / value).toBeCloseTo(1, 12);
  expect(warnings).toEqual([]);
});

test("SUN follows the hour, day after day", () => {
  const { spec } = readWith(source("SUN"));
  const morning = (1 + Math.cos(Math.PI / 4)) / 2;
  expect(
    [0, 4.4, 8.25, 12, 15.75, 19.6, 72 + 8.25].map((hour) => slopes(spec, { t: 3600 * hour }).A),
  ).toEqual([0, 0, morning, 1, morning, 0, morning].map((x) => expect.closeTo(x, 12)));
});

test("a coefficient too small for f32 reaches a back end only together with the fixed species that lift it", () => {
  const { spec } = readWith(
    `${setting}#INITVALUES M = 1e5; ` +
      `#EQUATIONS A + A + M = B : EP3(0, 0, 4e-55, -100); B + M + M = C : 7e-48*SUN;`,
  );
  const { constants, rhs } = systemFor(spec).programs;
  const values = new Float64Array(constants.count);
  evaluatorOf(constants.ofMember)(0, [], Object.values(spec.parameters ?? {}), values);
  evaluatorOf(constants.ofPiece)(43_200, [], Object.values(spec.parameters ?? {}), values);
  const met = [...values, ...rhs.filter(({ op }) => op === "literal").map(({ value }) => value)];
  expect(met.filter((value) => value !== 0 && Math.abs(value) < 1e-30)).toEqual([]);
  expect(slopes(spec).B / (arrhenius(4e-55, -100) * air * 3e18 * (2 * CFACTOR) ** 2)).toBeCloseTo(
    1,
    12,
  );
});

test("a division of integers is a fraction, with a warning only where the remainder would be lost", () => {
  const { spec, warnings } = readWith(source("4**(1/2) + 6/3 + 2.*1/2 + 1/2**2."));
  expect(slopes(spec).A).toBe(5.25);
  expect(warnings).toEqual([
    expect.stringMatching(/^m\.def, line 2: 1\/2 was taken as a fraction/),
  ]);
});

test("all undefined names and functions come in one message, each once", () => {
  const text =
    source("K9*t*J(J_X)") +
    source("k9 + OWN(TEMP, 2)*inner") +
    inline("F90_RCONST", "inner = deep\nunused = never");
  expect(faultOf(() => readWith(text))?.message).toMatch(
    /^m\.def, line 2: 6 names are not defined: K9 \(line 2\), t \(line 2\), J_X \(line 2\), TEMP \(line 3\), OWN\(\) \(line 3\), deep \(line 5\)\./,
  );
});

test.each([
  ["ARR_ab(1)", /ARR_ab takes 2 arguments, but has 1/],
  ["2 A", /an operator is missing/],
  ["(1 + A", /a \) is missing/],
  ["1,5", /unexpected ","/],
  ["ARR2(1, 2, 3, 4)", /ARR2 takes 2 or 3 arguments, but has 4/],
  ["2 % A", /unexpected "%"/],
])("the coefficient %s is refused", (text, message) => {
  expect(faultOf(() => readWith(source(text)))).toMatchObject({
    place: "m.def, line 2",
    reason: expect.stringMatching(message),
  });
});

test("RCONST(n) is the coefficient of the nth equation", () => {
  const text = "#EQUATIONS A = B : 0.5*RCONST(2); B = C : 4*TIME; hv = C : RCONST(1) + RCONST(2);";
  expect(slopes(readWith(text).spec, { t: 1 })).toEqual({ A: -4, B: -8, C: 18 });
  expect(faultOf(() => readWith(source("RCONST(1)")))?.message).toMatch(/^m\.def, line 2: .*cycle/);
});

test("a field is a name to supply, in either spelling", () => {
  const text = source("State_Het%TEMP + State_Het % area(dust)");
  expect(faultOf(() => readWith(text))?.message).toMatch(/State_Het_TEMP .* State_Het_area_dust /);
  const parameters = { "State_Het%TEMP": 300, State_Het_area_dust: 2 };
  expect(slopes(readWith(text, { parameters }).spec).A).toBe(302);
});

test.each([
  ["FALL(1e-30, 0, 0, 1e-11, 0, 0, 0.6)", "", {}, 1],
  ["EP3(1e-13, 0, 1e-33, 0)", "#INITVALUES CFACTOR = 1;", {}, 1],
  ["EP3(1e-13, 0, 1e-33, 0)", "", { CFACTOR: 2e13 }, 0],
  ["ARR_ab(1e-13, 0)", "", {}, 0],
])("%s after %j, with %j, has %i warnings of missing air", (law, text, given, count) => {
  const { warnings } = readWith(text + source(law), { parameters: { TEMP: 300, ...given } });
  expect(warnings).toEqual(Array(count).fill(expect.stringMatching(/line 2: \w+ has no air/)));
});

test("a species that rates need, but that has no value and is never made, gets a warning", () => {
  const text = `#DEFFIX O2 = IGNORE;\n#DEFVAR H2O = IGNORE;\n#EQUATIONS A + O2 = B : 1 + H2O;`;
  expect(readWith(text).warnings).toEqual([
    expect.stringMatching(/line 2: rates depend on O2/),
    expect.stringMatching(/line 3: rates depend on H2O/),
  ]);
  expect(readWith(text, { parameters: { O2: 1, H2O: 0 } }).warnings).toEqual([]);
});

test("the MCM's photolysis rates come from zenith, by number or name, unless they are defined", () => {
  const text = "#EQUATIONS hv = A : J(4); hv = B : J(J_NO2); hv = C : J(1);";
  const { spec, notes } = readWith(text, { definitions: { zenith: "t", J_1: 7 } });
  const noon = 1.165e-2 * 0.5 ** 0.244 * Math.exp(-0.267 / 0.5);
  const day = expect.closeTo(noon, 15);
  expect(slopes(spec, { t: Math.PI / 3 })).toEqual({ A: day, B: day, C: 7 });
  expect(slopes(spec, { t: 2 })).toEqual({ A: 0, B: 0, C: 7 });
  expect(notes).toEqual([expect.stringMatching(/line 2: .* from zenith for J_4, J_NO2\.$/)]);
  expect(readWith(text, { parameters: { zenith: 30 } }).warnings[0]).toMatch(/looks like degrees/);
  expect(faultOf(() => readWith(text))?.message).toMatch(
    /zenith is not defined[^]*J_4, J_NO2, J_1/,
  );
});
