// Random expressions as text, each with a direct evaluation that shares no code with the parser or
// the back ends.
import type { Random } from "../support/numbers.js";

/** A value, and how far rounding at every operation could move it. */
export interface Estimate {
  readonly value: number;
  readonly error: number;
}

export interface RandomExpression {
  readonly text: string;
  evaluate(inputs: Readonly<Record<string, number>>, roundoff: number): Estimate;
}

/**
 * Each is finite with a finite derivative everywhere, since one NaN would fail its whole member.
 */
const FORMS: readonly (readonly [text: string, meaning: (...args: number[]) => number])[] = [
  ["(# + #)", (a, b) => a + b],
  ["(# - #)", (a, b) => a - b],
  ["(# * #)", (a, b) => a * b],
  ["(# - # * #)", (a, b, c) => a - b * c],
  ["(# / (0.5 + abs(#)))", (a, b) => a / (0.5 + Math.abs(b))],
  ["(-#^2)", (a) => -(a * a)],
  ["(#**3)", (a) => a * a * a],
  ["((1 + abs(#))^-2.8)", (a) => (1 + Math.abs(a)) ** -2.8],
  [
    "pow(0.5 + abs(#), max(-2, min(#, 2)))",
    (a, b) => (0.5 + Math.abs(a)) ** Math.max(-2, Math.min(b, 2)),
  ],
  ["exp(min(#, 3))", (a) => Math.exp(Math.min(a, 3))],
  ["log(0.1 + abs(#))", (a) => Math.log(0.1 + Math.abs(a))],
  ["log10(2 + abs(#))", (a) => Math.log10(2 + Math.abs(a))],
  ["log1p(abs(#) - 0.2)", (a) => Math.log1p(Math.abs(a) - 0.2)],
  ["sqrt(0.1 + abs(#))", (a) => Math.sqrt(0.1 + Math.abs(a))],
  ["min(#, #)", Math.min],
  ["max(#, #)", Math.max],
  ["floor(#)", Math.floor],
  ["sin(#)", Math.sin],
  ["cos(pi * #)", (a) => Math.cos(Math.PI * a)],
  ["tan(#)", Math.tan],
  ["tanh(#)", Math.tanh],
  ["atan(#)", Math.atan],
  ["(# < # ? # : #)", (a, b, c, d) => (a < b ? c : d)],
  ["(# >= 0 && !(# > 1))", (a, b) => Number(a >= 0 && !(b > 1))],
  ["(# <= 0 || floor(#) == 1)", (a, b) => Number(a <= 0 || Math.floor(b) === 1)],
];

function leaf(random: Random, names: readonly string[]): RandomExpression {
  const literal = Number(random.between(0.1, 3).toFixed(3));
  const name = random.below(5) > 0 ? random.pick(names) : undefined;
  return {
    text: name ?? String(literal),
    evaluate(inputs, roundoff) {
      const value = name ? inputs[name] : literal;
      return { value, error: roundoff * Math.abs(value) };
    },
  };
}

/**
 * The outermost operation is the given form, counted round and round, so that a few dozen
 * expressions use them all.
 */
export function randomExpression(
  random: Random,
  names: readonly string[],
  depth: number,
  form = random.below(FORMS.length),
): RandomExpression {
  if (depth <= 0) return leaf(random, names);
  const [template, meaning] = FORMS[form % FORMS.length];
  const [opening, ...rest] = template.split("#");
  const args = rest.map(() => randomExpression(random, names, depth - 1 - random.below(2)));
  return {
    text: opening + args.map(({ text }, i) => text + rest[i]).join(""),
    evaluate(inputs, roundoff) {
      const estimates = args.map((arg) => arg.evaluate(inputs, roundoff));
      const value = meaning(...estimates.map((estimate) => estimate.value));
      const corners = estimates.reduce<number[][]>(
        (partial, { value: at, error }) =>
          partial.flatMap((corner) => [
            [...corner, at - error],
            [...corner, at + error],
          ]),
        [[]],
      );
      return {
        value,
        error:
          Math.max(...corners.map((corner) => Math.abs(meaning(...corner) - value))) +
          roundoff * (1 + Math.abs(value)),
      };
    },
  };
}
