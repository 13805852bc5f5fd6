import { expect, test } from "vitest";
import { faultOf, slopes } from "../evaluate.js";
import { inline, readWith, source } from "./samples.js";

test.each([
  [
    "F90",
    "IMPLICIT NONE\n" +
      "REAL(kind=dp), PARAMETER :: half = 0.5_dp, unit = MAX(1, 0) ! k = 9\n" +
      "k = half * &\n ! between\n  & 2&\n&4; TEND = 60*unit\nPRINT *, 'k = 1; !'",
  ],
  [
    "F77",
    "C     k = 9\n      REAL*8 half\n      PARAMETER (half = 0.5D0)\n" +
      "      DO 10 i=1,NVAR\n        RTOL(i) = 1.0D-3\n 10   CONTINUE\n" +
      "      k = half*\n     &  24\n      TEND = 60",
  ],
  [
    "C",
    "#include <math.h>\nconst double half = 0.5; /* k = 9;\n */ k = half; // k = 8;\n" +
      "for (i = 0; i < NVAR; i++) { ATOL[i] = 1; }\nk *=\n" +
      ' 20 + 4; printf("}"); TEND = 60;',
  ],
  ["MATLAB", "global k TEND\nhalf = 0.5; % k = 9\nk = half * ...\n 24;\nTEND = 60"],
])("plain assignments are read from %s", (language, code) => {
  const { spec, warnings } = readWith(inline(`${language}_INIT`, code) + source("k"));
  expect([slopes(spec).A, spec.span, warnings]).toEqual([12, [0, 60], []]);
});

test("of the blocks for several languages, one counts", () => {
  const blocks = inline("C_INIT", "k = 1;") + inline("F90_INIT", "k = 2") + source("k");
  expect(readWith(blocks).spec.parameters?.k).toBe(2);
  expect(readWith(`#LANGUAGE C\n${blocks}`).spec.parameters?.k).toBe(1);
  expect(readWith(`#LANGUAGE C\n${inline("F90_RCONST", "k = 3")}${blocks}`).warnings).toEqual([
    expect.stringMatching(/line 3: #INLINE F90_RCONST was passed over/),
  ]);
});

test("a variable that is assigned again keeps each value for the lines between", () => {
  const { spec } = readWith(
    inline("F90_RCONST", "x = 2\nk1 = 10*X\nx = x + 1\nk2 = 100*x") + source("k1 + k2 + x"),
  );
  expect(slopes(spec).A).toBe(323);
});

test("a variable may share the name of a species", () => {
  expect(
    slopes(readWith(inline("F90_RCONST", "B = 10*C(ind_B)") + source("B + C(ind_B)")).spec).A,
  ).toBe(33);
});

test("numbers set at the start are parameters, and initial values follow them", () => {
  const code =
    "TEMP = 280\nTSTART = 5\nTIME = TSTART\nTEND = 9\nair = 100\nC(ind_B) = 0.2*air\n" +
    "C(ind_M) = air";
  const { spec } = readWith(
    `#INITVALUES CFACTOR = 1000;\n${inline("F90_INIT", code)}${source("B + M + TIME")}`,
  );
  expect([spec.parameters, spec.span]).toEqual([{ TEMP: 280, air: 100 }, [5, 9]]);
  expect(slopes(spec, { t: 1, at: { air: 10 } }).A).toBe(13);
});

test.each([
  ["F90_RCONST", "k = 1\nDO i = 1, 3\n  k = 2*k\nEND DO", /line 5: this assignment to k .* loop/],
  ["F90_RCONST", "k = 1\nSELECT CASE (n)\nCASE (1)\nk = 2\nEND SELECT", /line 6: .* to k/],
  ["C_RCONST", "k = 1;\nfor (i = 0; i < 3; i++)\n  k *= 2;", /line 5: this assignment to k/],
  ["MATLAB_RCONST", "k = 1;\nfor i = 1:3\n  k = 2*k;\nend", /line 5: this assignment to k/],
  [
    "F90_RCONST",
    "k = 1\nif (x(1) == 2) k = 3",
    /line 4: .* to k .* its IF needs x_1, which is not/,
  ],
  ["F90_RCONST", "k = 1\nif (TIME < 2) k = wet", /line 4: .* to k .* its IF needs wet/],
  ["F90_RCONST", "k = 1\nif (site == 'sea') k = 3", /line 4: .* to k .* could not be read/],
  ["F90_RCONST", "IF (TIME < 5) k = 1", /line 3: k has no value on one side/],
  ["F90_RCONST", "J(1) = 1\nDO i = 1, 3\nJ(i) = J(i)/2\nENDDO\nk = J(1)", /line 5: .* to J/],
  ["F90_RCONST", "x(1) = 1\nx = 2*x\nk = x(1)", /line 4: .* the whole of x/],
  ["F90_RCONST", "k = 1\n#ifdef WET\nk = 2\n#endif", /line 5: this assignment to k/],
  ["F90_RCONST", "k = 1\nCALL emit(C)", /line 4: "CALL emit\(C\)" was passed over/],
  ["C_RCONST", 'k = 1;\nsystem("date");', /line 4: "system.* was passed over/],
  ["F90_RCONST", "k = 1\nRCONST(1) = 5", /line 4: .* was passed over/],
  ["F90_RCONST", "k = 1\nJ = 0.5*J", /line 4: .* was passed over/],
  ["F90_RCONST", "k = 1\nC(ind_A) = 0", /line 4: .*only at the start/],
  ["F90_INIT", "k = 1\nC(:) = 0", /line 4: .* was passed over/],
  ["F90_INIT", "k = C(ind_A)/2", /line 3: .*KPP would keep its first value/],
  [
    "F90_INIT",
    "k = 1\nTEND = days*86400",
    /line 4: TSTART and TEND were passed over.* days is not defined/,
  ],
])("in %s, %j gets one warning", (type, code, warning) => {
  const { spec, warnings } = readWith(inline(type, code) + source("k"));
  expect([slopes(spec).A, warnings]).toEqual([1, [expect.stringMatching(warning)]]);
});

test.each([
  [
    "F90",
    "k = 1\nIF (TIME > 5) THEN\n k = 2\n IF (TIME .GT. 8) k = k + 1\nELSE IF (TIME > 2) THEN\n" +
      " k = k + 3\nEND IF",
  ],
  [
    "F77",
    "      k = 1\n      IF (TIME.GT.8) THEN\n      k = 3\n      ELSEIF (TIME.GT.5) THEN\n" +
      "      k = 2\n      ELSE\n      IF (.NOT. TIME.LE.2) k = 4*k\n      ENDIF",
  ],
  [
    "C",
    "k = 1;\nif (TIME > 5) if (TIME > 8) k = 3; else k = 2;\nelse if (TIME > 2) { k *= 2; k *= 2; }",
  ],
  [
    "MATLAB",
    "k = 1;\nif TIME > 8, k = 3;\nelseif (TIME > 5)\n k = 2;\nelseif TIME > 2\n k = 4;\nend",
  ],
])("IF and ELSE are read from %s", (language, code) => {
  const { spec, warnings } = readWith(inline(`${language}_RCONST`, code) + source("k"));
  expect([1, 3, 6, 9].map((t) => slopes(spec, { t }).A)).toEqual([1, 4, 2, 3]);
  expect(warnings).toEqual([]);
});

test("a condition keeps the value that it had at its IF", () => {
  const code = "x = 1\nk = 0\nIF (x > 0) THEN\n x = -1\n k = 5\nELSE\n k = 7\nENDIF";
  expect(slopes(readWith(inline("F90_RCONST", code) + source("k + x")).spec).A).toBe(4);
});

test("an IF at the start follows the member's parameters, for initial values too", () => {
  const code = "TEMP = 280\nk = 1\nIF (TEMP > 300) THEN\n k = 2\n C(ind_B) = 50\nENDIF";
  const { spec, warnings } = readWith(inline("F90_INIT", code) + source("k*B"));
  expect([slopes(spec).A, slopes(spec, { at: { TEMP: 310 } }).A, warnings]).toEqual([3, 100, []]);
});

test("a value that KPP would keep from an earlier time gets a warning", () => {
  const code = inline("F90_INIT", "k = 1") + inline("F90_RCONST", "IF (SUN > 0) k = 2");
  expect(readWith(code + source("k")).warnings).toEqual([
    expect.stringMatching(/line 6: k goes back to its first value/),
  ]);
});

test("an IF that cannot be read leaves the others as they are", () => {
  const code = "p = 1\nq = 10\nIF (TIME > 1) p = 2\nIF (RH > 0.5) q = 20";
  const text = inline("F90_RCONST", code) + source("p + q");
  const { spec, warnings } = readWith(text);
  expect([slopes(spec, { t: 2 }).A, spec.warnings]).toEqual([12, warnings]);
  expect(warnings).toEqual([expect.stringMatching(/line 6: .* to q .* needs RH/)]);
  expect(slopes(readWith(text, { parameters: { RH: 1 } }).spec, { t: 2 }).A).toBe(22);
  expect(faultOf(() => readWith(text + source("other")))?.message).toMatch(/other .*, RH /);
});

test("an IF with no END IF is not followed", () => {
  const { spec, warnings } = readWith(
    inline("F90_RCONST", "k = 1\nIF (TIME < 9) THEN\nk = 2") + source("k"),
  );
  expect([slopes(spec).A, warnings.length]).toEqual([1, 2]);
});

test("an integer variable drops the fraction", () => {
  const code = "INTEGER :: hour\nhour = TIME/3600.";
  expect(slopes(readWith(inline("F90_RCONST", code) + source("hour")).spec, { t: 9000 }).A).toBe(2);
});

test("a subroutine is followed at each CALL, if its arguments keep their names", () => {
  const routines = "SUBROUTINE double(k)\nk = 2*k\nRETURN\nEND SUBROUTINE";
  const read = (code: string) =>
    readWith(inline("F90_RATES", routines) + inline("F90_RCONST", code) + source("k"));
  const twice = read("k = 1\nCALL double(k)\nIF (TIME < 1) CALL double(K)");
  expect([slopes(twice.spec).A, twice.warnings]).toEqual([4, []]);
  expect(read("k = 1\nCALL double(x)").warnings).toEqual([expect.stringMatching(/CALL double/)]);
});

const RATES = `MODULE rates
  USE kinds, ONLY: dp
  INTEGER, PARAMETER :: J_FUME = 1, J_HAZE = 2
  REAL(dp), DIMENSION(2) :: J
  REAL(dp) :: kw, &
      angle
CONTAINS
  PURE REAL(dp) FUNCTION other(x)
    kw = 99
  END FUNCTION other
  SUBROUTINE set_rates()
    kw = 2.*TEMP
    J(J_FUME) = 1.0E+3*cos(angle) ! clear sky
  END SUBROUTINE set_rates
END MODULE rates
`;
const given = { parameters: { TEMP: 10 }, definitions: { angle: "pi*t" } };

test("rates in a Fortran file are read, whether a USE or the model names it", () => {
  const used = readWith(
    inline("F90_RCONST_USE", "USE rates") +
      inline("F90_RCONST", "CALL set_rates\nkw = kw + 1") +
      source("kw + J(J_FUME)"),
    given,
    { "rates.f90": RATES },
  );
  expect([slopes(used.spec, { t: 1 }).A, used.warnings]).toEqual([-979, []]);
  const listed = readWith(
    source("kw + J(J_FUME)"),
    { ...given, mechanism: ["m.def", "other.F90"] },
    { "other.F90": RATES },
  );
  expect(slopes(listed.spec).A).toBe(1020);
});

test("the index of a photolysis rate is never taken for the rate", () => {
  expect(
    faultOf(() =>
      readWith(source("J(J_HAZE)"), { mechanism: ["m.def", "r.f90"] }, { "r.f90": RATES }),
    )?.message,
  ).toMatch(/J_HAZE is not defined/);
});
