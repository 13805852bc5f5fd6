// The three methods whose matrices the paper prints, and the erratum that they reveal.
import { exactCoefficients, gbdf, type Method, type Rational } from "../../src/method/index.js";
import { overCommonDenominator } from "../../src/method/rational.js";
import { MATRIX_DECIMALS, ORDER_3, ORDER_4_CHOICE_1, ORDER_4_CHOICE_2 } from "./printed.js";
import { code, paragraph, type PagePart } from "../pages/markdown.js";

type Entries = Record<"A" | "U", readonly (readonly (string | number | bigint)[])[]>;

function layOut({ A, U }: Entries, prefix: string): string {
  const width = Math.max(...[...A, ...U].flat().map((entry) => String(entry).length));
  const lines = (rows: Entries["A"]): string[] =>
    rows.map((row) => row.map((entry) => String(entry).padStart(width + 2)).join(""));
  return [`${prefix}A =`, ...lines(A), "", `${prefix}U =`, ...lines(U)].join("\n");
}

function comparison(
  { k, r, l }: Method,
  qualifier: string,
  c: readonly string[],
  derived: string,
  printed: string,
): string[] {
  return [
    `### (${k}, ${r}, ${l})${qualifier}`,
    code(`c = (${c.join(", ")})\n\n${derived}`),
    derived === printed
      ? "Every entry of A and U is the same as the paper's."
      : `The paper differs:\n\n${code(printed)}`,
  ];
}

function inFractions(method: Method, qualifier: string, printed: typeof ORDER_3): string[] {
  const { c, A, U } = exactCoefficients(method);
  const { denominator } = overCommonDenominator([...A, ...U].flat());
  const scaled = (rows: typeof A): bigint[][] =>
    rows.map((row) => row.map((x) => (x.numerator * denominator) / x.denominator));
  const text = (x: Rational): string =>
    x.denominator === 1n ? `${x.numerator}` : `${x.numerator}/${x.denominator}`;
  const derived = layOut({ A: scaled(A), U: scaled(U) }, `${denominator} `);
  return comparison(
    method,
    qualifier,
    c.map(text),
    derived,
    layOut(printed, `${printed.denominator} `),
  );
}

function inDecimals(method: Method, qualifier: string, printed: typeof ORDER_4_CHOICE_1): string[] {
  const text = (x: number): string =>
    Number.isInteger(x) ? String(x) : x.toFixed(MATRIX_DECIMALS);
  const rounded = ({ A, U }: Pick<Method, "A" | "U">): string =>
    layOut({ A: A.map((row) => row.map(text)), U: U.map((row) => row.map(text)) }, "");
  return comparison(method, qualifier, method.c.map(text), rounded(method), rounded(printed));
}

export function matrices(): PagePart {
  return {
    blocks: [
      "## The printed matrices",
      paragraph(`A step solves Y = h A f(Y) + U Y_previous for its r stages Y, which lie at the
        times t + c h. Y_previous holds the stages of the step before. Its auxiliary points are not
        used again, so U has a zero column for each.`),
      ...inFractions(gbdf(3, 2, 2), "", ORDER_3),
      ...inDecimals(gbdf(4, 4, 3, 1), ", choice 1", ORDER_4_CHOICE_1),
      ...inFractions(gbdf(4, 4, 3, 2), ", choice 2", ORDER_4_CHOICE_2),
      "## An erratum: ν for odd k",
      paragraph(`The main formula of order k approximates a derivative from k + 1 nodes, of which ν
        lie before the node where it is applied. The paper prints ν = ⌈(k + 2)/2⌉, and blendode
        uses **ν = ⌊k/2⌋ + 1**. The two agree for even k. For odd k the printed value is one too
        many: at k = 3 it makes the main formula the ordinary BDF3, which needs three old points,
        whereas the paper's own (3, 2, 2) has two. That method's matrices, above, come from
        ν = 2.`),
      paragraph(`This matters for the even orders too, because a method of order k estimates its
        error with the formulae of order k + 1.`),
    ],
  };
}
