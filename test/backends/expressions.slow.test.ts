// Each expression is the derivative of a state of its own. One very short step then gives its
// value, through the same constants, clock, time values and right-hand side as any run.
import { expect, test } from "vitest";
import { sourcesOf } from "../../src/backends/gpu/code/source.js";
import type { ModelSpec } from "../../src/index.js";
import { schemesFor } from "../../src/method/scheme.js";
import { systemOf } from "../../src/model/system/system.js";
import { onCpu, onGpu } from "../support/back-ends.js";
import { Random, range } from "../support/numbers.js";
import { modelOf } from "../support/solved.js";
import { randomExpression } from "./random-expression.js";

const STEP = 2 ** -30;
const MEMBERS = 16;
/** What an operation may be off by: several roundings, since a form is several operations. */
const ROUNDOFF = { f32: 2 ** -21, df64: 2 ** -42, f64: 2 ** -49 };
/** a and b are states, and p and q parameters. The mixes land in different programs. */
const MIXES = [
  ["a", "b", "p", "t"],
  ["a", "b"],
  ["t", "q"],
  ["a", "p", "q"],
  ["p", "q"],
];

test.each([
  ...range(12).map(
    (n) => ({ form: "WebAssembly", precision: "f64", count: 24 + n, depth: 4 }) as const,
  ),
  { form: "straight-line WGSL", precision: "f32", count: 24, depth: 2 },
  { form: "table-driven WGSL", precision: "f32", count: 120, depth: 4 },
  { form: "straight-line WGSL", precision: "df64", count: 7, depth: 2 },
  { form: "table-driven WGSL", precision: "df64", count: 48, depth: 3 },
] as const)(
  "$count random expressions agree between direct evaluation and $form in $precision",
  async ({ form, precision, count, depth }) => {
    const random = new Random(count);
    // In f32 only a very long program runs from a table. The others must stay short, or they would
    // take a minute to compile.
    const mixes = precision === "f32" && form.startsWith("table") ? MIXES.slice(0, 2) : MIXES;
    const expressions = range(count).map((i) =>
      randomExpression(random, mixes[i % mixes.length], depth, i),
    );
    const spec: ModelSpec = {
      parameters: { p: 0, q: 0 },
      states: { ...Object.fromEntries(expressions.map((_, i) => [`y${i}`, 0])), a: 0, b: 0 },
      derivatives: {
        ...Object.fromEntries(expressions.map(({ text }, i) => [`y${i}`, text])),
        a: 0,
        b: 0,
      },
    };
    if (precision !== "f64") {
      const { shapes } = sourcesOf(systemOf(modelOf(spec)), {
        precision,
        form: "plain",
        pivoted: false,
        schemes: schemesFor(4, 4, 2),
      });
      expect(shapes.unrolled.rhs).toBe(form.startsWith("straight"));
    }

    const [a, b, p, q, starts] = range(5).map(() =>
      range(MEMBERS).map(() => random.between(-3, 3)),
    );
    const ends = starts.map((start) => start + STEP);
    const options = {
      members: { a, b, p, q },
      span: [starts, ends],
      fixedStep: 2 * STEP,
      rtol: 0.5,
      atol: 1,
      precision,
      audit: false,
    };
    const { members, failed } = await (precision === "f64"
      ? onCpu(spec, options)
      : onGpu(spec, options, precision));
    expect(failed).toEqual([]);

    let sharp = 0;
    members.forEach(({ values }, n) => {
      const length = ends[n] - starts[n];
      expressions.forEach(({ text, evaluate }, i) => {
        const inputs = { a: a[n], b: b[n], p: p[n], q: q[n], t: starts[n] + length / 2 };
        const { value, error } = evaluate(inputs, ROUNDOFF[precision]);
        if (error < 100 * ROUNDOFF[precision] * (1 + Math.abs(value))) sharp++;
        if (!(Math.abs(values[i] / length - value) <= 2 * error))
          expect.fail(
            `${text} at ${JSON.stringify(inputs)} is ${value} ± ${error}, ` +
              `but gave ${values[i] / length}.`,
          );
      });
    });
    expect(
      sharp / (count * MEMBERS),
      "the share of comparisons that rounding leaves sharp",
    ).toBeGreaterThan(0.8);
  },
);
