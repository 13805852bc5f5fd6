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
  ["env%k", /unexpected "%"/],
  ["MERGE(1, 2, .not. A > 1)", /brackets/],
])("the coefficient %s is refused", (text, message) => {
  expect(faultOf(() => readWith(source(text)))).toMatchObject({
    place: "m.def, line 2",
    reason: expect.stringMatching(message),
  });
});
