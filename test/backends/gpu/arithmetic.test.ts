import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import type { GpuPrecision } from "../../../src/backends/gpu/code/prelude.js";
import { ROUNDOFF } from "../../../src/backends/interface.js";
import { pageModule } from "../../support/page.js";
import { EDGES, OPERATIONS, type Operation } from "./arithmetic.cases.js";
import type { Variant } from "./arithmetic.page.js";

const page = pageModule<typeof import("./arithmetic.page.js")>(
  new URL("./arithmetic.page.ts", import.meta.url),
);

const SAMPLES = 500;
const uniform = fc
  .sample(fc.noBias(fc.integer({ min: 1, max: 2 ** 40 - 1 })), { seed: 1, numRuns: 2 * SAMPLES })
  .map((n) => n / 2 ** 40);

/** Flushing subnormals may cost this much, in the result or in a few of its terms. */
const UNDERFLOW = 2 ** -123;

/** exp gives up a little before f32 does, and between the two either answer is right. */
const NEAR_OVERFLOW = Math.exp(88.37);

/** x.hi, x.lo, y.hi and y.lo for each case. */
function pack(values: readonly number[], inPairs: boolean): Float32Array<ArrayBuffer> {
  return Float32Array.from(
    values.flatMap((x) => [x, inPairs && Number.isFinite(x) ? x - Math.fround(x) : 0]),
  );
}

function argumentsOf(
  { ranges, wideIn }: Operation,
  precision: GpuPrecision,
): Float32Array<ArrayBuffer> {
  const seeded = ranges.flatMap((run) => uniform.map((u, i) => run[i % 2]?.(u) ?? 0));
  const edges = EDGES.flatMap((a) => (ranges[0].length === 2 ? EDGES : [0]).flatMap((b) => [a, b]));
  return pack([...seeded, ...edges], precision === "df64" || wideIn === true);
}

function isRight(
  operation: Operation,
  precision: GpuPrecision,
  a: number,
  b: number,
  got: number,
): boolean {
  if (!operation.takesAnything && !(Number.isFinite(a) && Number.isFinite(b)))
    return !Number.isFinite(got);
  const exact = operation.exact(a, b);
  if (Number.isNaN(exact)) return Number.isNaN(got);
  // The sign of an infinity matters, because exp, tanh and atan make a number of it.
  if (Math.abs(exact) > NEAR_OVERFLOW && !Number.isFinite(got))
    return Number.isNaN(got) || got > 0 === exact > 0;
  const scale = operation.scale?.(a, b, precision) ?? Math.abs(exact);
  const roundoff = ROUNDOFF[operation.wideOut ? "df64" : precision];
  return (
    Number.isFinite(exact) &&
    Math.abs(got - exact) <= operation.roundoffs * roundoff * scale + UNDERFLOW
  );
}

const VARIANTS = (["f32", "df64"] as const).flatMap((precision) =>
  (["plain", "guarded"] as const).map((form): Variant => ({ precision, form })),
);

describe.each(VARIANTS)("$precision, $form", (variant) => {
  const inputs = OPERATIONS.map((operation) => argumentsOf(operation, variant.precision));
  let outputs: Float64Array[];

  // One kernel for all, since compiling takes longer than running.
  beforeAll(async () => {
    outputs = await page.evaluate(
      variant,
      OPERATIONS.map(({ wgsl }) => wgsl),
      inputs,
    );
  });

  test.each(OPERATIONS.map((operation, n) => [operation.name, operation, n] as const))(
    "%s agrees with Math",
    (_, operation, n) => {
      const cases = Array.from({ length: inputs[n].length / 4 }, (_, i) => {
        const [aHi, aLo, bHi, bLo] = inputs[n].subarray(4 * i);
        // Adding a zero would lose the sign of −0.
        const [a, b] = [aLo ? aHi + aLo : aHi, bLo ? bHi + bLo : bHi];
        return { a, b, got: outputs[n][i], exact: operation.exact(a, b) };
      });
      expect(
        cases
          .filter(({ a, b, got }) => !isRight(operation, variant.precision, a, b, got))
          .slice(0, 3),
      ).toEqual([]);
    },
  );
});

describe.each(["f32", "df64"] as const)("%s", (precision) => {
  const variant = { precision, form: "plain" } as const;

  test("a pole saturates the function around it, as in f64", async () => {
    const poles = [
      "rExp(div(neg(a), b))",
      "rExp(rLog(b))",
      "rTanh(rExp(a))",
      "rTanh(rPow(b, neg(a)))",
    ];
    const outputs = await page.evaluate(
      variant,
      poles.map((wgsl) => `widen(${wgsl})`),
      poles.map(() => pack([1000, 0], false)),
    );
    expect(outputs.map(([value]) => value)).toEqual([0, 0, 1, 1]);
  });

  test("the prelude's ROUNDOFF is the exported one", async () => {
    const [[value]] = await page.evaluate(
      variant,
      ["widen(toReal(ROUNDOFF))"],
      [pack([0, 0], false)],
    );
    expect(value).toBe(ROUNDOFF[precision]);
  });
});
