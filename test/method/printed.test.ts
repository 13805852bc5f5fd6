import { describe, expect, test } from "vitest";
import * as printed from "../../scripts/paper/printed.js";
import { blockStarter, exactCoefficients, FAMILY, gbdf } from "../../src/method/index.js";
import { fraction, lowestTerms } from "../../src/method/rational.js";

describe("the paper's matrices", () => {
  test.each([
    { method: gbdf(3, 2, 2), c: [1, 2], paper: printed.ORDER_3 },
    { method: gbdf(3, 2, 2, 1), c: [1, 2], paper: printed.ORDER_3 },
    { method: gbdf(4, 4, 3), c: [1, 2, 8 / 3, 3], paper: printed.ORDER_4_CHOICE_2 },
  ])(
    "order $method.k, choice $method.choice, exactly and correctly rounded",
    ({ method, c, paper }) => {
      expect(method.c).toEqual(c);
      for (const name of ["A", "U"] as const) {
        const fractions = paper[name].map((row) =>
          row.map((n) => lowestTerms(fraction(BigInt(n), BigInt(paper.denominator)))),
        );
        expect(exactCoefficients(method)[name]).toEqual(fractions);
        expect(method[name]).toEqual(
          paper[name].map((row) => row.map((n) => n / paper.denominator)),
        );
      }
    },
  );

  test("order 4, choice 1, to the printed digits", () => {
    const method = gbdf(4, 4, 3, 1);
    expect(method.c).toEqual([1, 2, (3 + Math.sqrt(5)) / 2, 3]);
    for (const name of ["A", "U"] as const) {
      const rounded = method[name].map((row) =>
        row.map((x) => Number(x.toFixed(printed.MATRIX_DECIMALS))),
      );
      expect(rounded).toEqual(printed.ORDER_4_CHOICE_1[name]);
    }
  });
});

describe.each([
  { choice: 1, exceptions: [{ k: 14, field: "maxAmplification", paper: 0.7183, derived: 0.7184 }] },
  {
    choice: 2,
    exceptions: [
      // 0.6380496, which reaches the printed figure only if it is rounded twice.
      { k: 8, field: "nonstiffAmplification", paper: 0.6381, derived: 0.638 },
      { k: 14, field: "gamma", paper: 0.513, derived: 0.5129 },
    ],
  },
] as const)("Table $choice", ({ choice, exceptions }) => {
  const table = printed.TABLES[choice];

  test("lists the family", () => {
    expect(FAMILY).toEqual(table.map(({ k, r, auxiliary }) => ({ k, r, l: r - auxiliary })));
  });

  test("agrees to the printed digits, but for the known last digits", () => {
    const entries = table.flatMap(({ k, r, auxiliary, figures }) =>
      printed.COLUMNS.map(({ field }, i) => {
        const derived = Number(
          gbdf(k, r, r - auxiliary, choice)[field].toFixed(printed.TABLE_DECIMALS),
        );
        return { k, field, paper: figures[i], derived };
      }),
    );
    expect(entries.filter(({ paper, derived }) => paper !== derived)).toEqual(exceptions);
  });
});

test.each([
  [4, 0.77],
  [6, 1.06],
  [8, 1.23],
  [16, 1.53],
])("the starter of order %i has ρ* = %f", (k, expected) => {
  expect(blockStarter(k).maxAmplification).toBeCloseTo(expected, 2);
});
