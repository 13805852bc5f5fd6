import fc from "fast-check";
import { expect, test } from "vitest";
import { readKpp } from "../../../src/model/kpp/index.js";
import { damaged } from "../../io/text-forms.js";
import { faultOf, jacobianAt, slopes, systemFor } from "../evaluate.js";
import { LAWS, inline, readWith, source } from "./samples.js";

const fortran = (head: string, body: string): string =>
  inline("F90_RATES", `REAL(dp) FUNCTION ${head}\n${body}\nEND FUNCTION`);

test("laws call one another across files, with structures, includes and each module's constants", () => {
  const { spec, warnings } = readKpp("laws.def", LAWS);
  const coefficients = (at = {}) => [
    slopes(spec, { at: { ...at, A: 1 } }).B,
    slopes(spec, { at: { ...at, B: 1 } }).A,
  ];
  expect(warnings).toEqual([]);
  expect(coefficients()).toEqual([4, 400]);
  expect(coefficients({ TEMP: 300, State_Air_wet: 0 })).toEqual([3, 0]);
  expect(coefficients({ TEMP: 150 })).toEqual([0, 400]);
});

test("a law has its derivative", () => {
  const text = fortran("square(x)", "y = x*x\nsquare = 2*y") + source("square(C(ind_B))");
  expect(jacobianAt(readWith(text).spec)).toEqual({ "A/B": 12 });
});

test("an argument hides no global that the law, or a stock law in it, reads", () => {
  const body = "law = ARR_ab(temp, 600.) + t*TIME + m*C(ind_M)";
  const text = fortran("law(TEMP, t, M)", body) + source("law(2., 3., 4.)");
  const { spec } = readWith(text, { parameters: { TEMP: 300 } });
  expect(slopes(spec, { t: 10 }).A).toBeCloseTo(2 * Math.exp(-2) + 30 + 28, 12);
});

test("a law sees the globals as they are at its call", () => {
  const code = inline("F90_RCONST", "g = 1\nearly = scaled(5.)\ng = 100");
  const text = fortran("scaled(x)", "scaled = g*x") + code + source("early + scaled(2.)");
  expect(slopes(readWith(text).spec).A).toBe(205);
});

test("a mechanism's own law hides a stock one, and a model's hides both", () => {
  const text = fortran("ARR2(a, b)", "ARR2 = a + b") + source("arr2(1., 2.)");
  expect(slopes(readWith(text).spec).A).toBe(3);
  expect(slopes(readWith(text, { functions: { "ARR2(x, y)": "10*y" } }).spec).A).toBe(20);
});

test("a stock law stands in for its namesake that cannot be translated, with a warning", () => {
  const text = fortran("ARR2(a, b)", "CALL check(a)\nARR2 = a") + source("ARR2(5., 0.)");
  const { spec, warnings } = readWith(text, { parameters: { TEMP: 300 } });
  expect([slopes(spec).A, warnings]).toEqual([5, [expect.stringMatching(/line 3: this ARR2 was/)]]);
});

test("a model may call the mechanism's laws, and the mechanism the model's tables", () => {
  const { spec } = readWith(fortran("half(x)", "half = x/2") + source("LIGHT(TIME)"), {
    derivatives: { B: "half(C)" },
    tables: { light: { x: [0, 2], y: [0, 8] } },
  });
  expect(slopes(spec, { t: 1 })).toEqual({ A: 4, B: 2.5, C: 0 });
});

test.each([
  ["law = 0\nDO i = 1, 3\nlaw = law + x\nEND DO", /line 5: "DO i = 1, 3" is neither/],
  ["CALL fill(x, law)", /line 4: "CALL fill\(x, law\)" is neither/],
  ["law = x*law(x - 1)", /line 3: it calls itself/],
  ["REAL(dp) :: y\nlaw = y", /line 5: y is used before it is set/],
  ["y = x", /line 3: it never sets law/],
  ["TEMP = x\nlaw = x", /line 4: "TEMP = x" changes a variable outside/],
  ["n_x = 2\nlaw = area(n_x)", /line 5: the index of area\(n_x\) is a variable/],
  ["#ifdef WET\nlaw = x\n#endif", /line 4: "#ifdef WET" is neither/],
])("the body %j is not translated, and can be supplied", (body, reason) => {
  const text = fortran("law(x)", body) + source("law(2.)");
  const parameters = { TEMP: 300 };
  const { message = "" } = faultOf(() => readWith(text, { parameters })) ?? {};
  expect(message).toMatch(/law\(\) is not defined[^]*cannot be translated[^]*"functions"/);
  expect(message).toMatch(reason);
  expect(slopes(readWith(text, { parameters, functions: { "law(x)": "3*x" } }).spec).A).toBe(6);
});

test("a law that nothing calls needs nothing", () => {
  expect(readWith(fortran("law(x)", "law = ((") + source("1")).warnings).toEqual([]);
});

test("a call with the wrong number of arguments names both places", () => {
  expect(faultOf(() => readWith(fortran("law(x)", "law = x") + source("law(1, 2)")))?.message).toBe(
    "m.def, line 7: law takes 1 argument (m.def, line 3), but has 2.",
  );
});

test("locals that double at each line stay small, and calls that never end meet a limit", () => {
  const doubling = fortran("law(x)", `law = x\n${"law = law + law\n".repeat(50)}`);
  expect(slopes(readWith(doubling + source("law(B)")).spec).A).toBe(3 * 2 ** 50);
  const chain = Array.from({ length: 500 }, (_, i) => fortran(`f${i}(x)`, `f${i} = f${i + 1}(x)`));
  expect(faultOf(() => readWith(chain.join("") + source("f0(1.)")))?.message).toMatch(
    /nested more/,
  );
  const calls = Array.from(
    { length: 40 },
    (_, i) => `SUBROUTINE s${i}\n${i < 39 ? `CALL s${i + 1}\n`.repeat(2) : ""}END`,
  );
  const forking = inline("F90_RATES", calls.join("\n")) + inline("F90_RCONST", "CALL s0");
  expect(faultOf(() => readWith(forking + source("1")))?.message).toMatch(/limit/);
});

type Value = { name: string } | { terms: [string, number, string] };
type Line =
  | { set: string; to: Value }
  | { if: [string, number]; yes: Line[]; no: Line[] }
  | { returns: true };

const variable = fc.constantFrom("x", "y", "u", "r");
const small = fc.integer({ min: -3, max: 3 });
const { line } = fc.letrec<{ line: Line }>((tie) => ({
  line: fc.oneof(
    { maxDepth: 3 },
    {
      weight: 5,
      arbitrary: fc.record({
        set: variable,
        to: fc.oneof(
          fc.record({ name: variable }),
          fc.record({ terms: fc.tuple(variable, small, variable) }),
        ),
      }),
    },
    { weight: 1, arbitrary: fc.constant({ returns: true as const }) },
    {
      weight: 4,
      arbitrary: fc.record({
        if: fc.tuple(variable, small),
        yes: fc.array(tie("line"), { maxLength: 3 }),
        no: fc.array(tie("line"), { maxLength: 2 }),
      }),
    },
  ),
}));

/** Gives whether it returned. */
function execute(lines: Line[], values: Record<string, number>): boolean {
  return lines.some((each) => {
    if ("returns" in each) return true;
    if ("if" in each) return execute(values[each.if[0]] > each.if[1] ? each.yes : each.no, values);
    const { to } = each;
    values[each.set] =
      "name" in to ? values[to.name] : values[to.terms[0]] + to.terms[1] * values[to.terms[2]];
    return false;
  });
}

const STYLES = {
  F90: ["FUNCTION law(x, y) RESULT(r)", "IF (%) THEN", "ELSE", "END IF", "RETURN", "END FUNCTION"],
  C: [
    "double law(double x, double y) { double u, r;",
    "if (%) {",
    "} else {",
    "}",
    "return r;",
    "return r; }",
  ],
  MATLAB: ["function [r] = law(x, y)", "if %", "else", "end", "return", "end"],
};

function written(lines: Line[], style: string[]): string[] {
  const [, opening, otherwise, closing, leaving] = style;
  return lines.flatMap((each) => {
    if ("returns" in each) return [leaving];
    if ("if" in each) {
      const head = opening.replace("%", each.if.join(" > "));
      return [head, ...written(each.yes, style), otherwise, ...written(each.no, style), closing];
    }
    const { to } = each;
    return [
      `${each.set} = ${"name" in to ? to.name : `${to.terms[0]} + (${to.terms[1]})*${to.terms[2]}`};`,
    ];
  });
}

test.each(Object.entries(STYLES))(
  "a random function in %s gives what running it gives",
  (language, style) => {
    const property = fc.property(fc.array(line, { maxLength: 8 }), small, small, (lines, x, y) => {
      const values = { x, y, u: 1, r: 2 };
      execute(lines, values);
      const code = [style[0], "u = 1; r = 2;", ...written(lines, style), style[5]].join("\n");
      const { spec, warnings } = readWith(inline(`${language}_RATES`, code) + source("law(B, C)"));
      expect([slopes(spec, { at: { B: x, C: y } }).A + 0, warnings]).toEqual([values.r + 0, []]);
    });
    fc.assert(property, { seed: 11, numRuns: 150 });
  },
);

test.each(Object.keys(LAWS) as (keyof typeof LAWS)[])(
  "a damaged %s gives a model that compiles, or a fault with its line",
  (name) => {
    const outcomes = new Set<boolean>();
    const property = fc.property(damaged([LAWS[name]]), (bytes) => {
      let spec;
      const files = { ...LAWS, [name]: new TextDecoder().decode(bytes) };
      const fault = faultOf(() => ({ spec } = readKpp("laws.def", files)));
      if (spec) expect(systemFor(spec).programs.rhs).not.toEqual([]);
      else expect(fault?.place).toMatch(/^\w+\.\w+, line \d+$/);
      outcomes.add(fault === undefined);
    });
    fc.assert(property, { seed: 6, numRuns: 300 });
    expect(outcomes.size).toBe(2);
  },
);
