import { expect, test } from "vitest";
import { compare, lagOf, type Scored } from "../../scripts/tuning/compare.js";
import { parseVariant, placeOf, variantsFor } from "../../scripts/tuning/variants.js";

const smooth = { name: "smooth", group: "other" } as const;

/** Three members at each tolerance, whose work doubles with each digit asked for. */
const scores = (change: (member: Scored, index: number) => Scored = (member) => member) =>
  [3, 4, 5, 6, 7].map((asked) =>
    [0, 1, 2].map((index) => change({ ok: true, asked, digits: asked, work: 2 ** asked }, index)),
  );

test.each(["cpu", "gpu"] as const)("each variant for the %s changes a constant", (backend) => {
  for (const [label, variant] of variantsFor(backend, "")) {
    const [[path, value]] = Object.entries(variant);
    const { table, key } = placeOf(path);
    expect(table[key], label).not.toBe(value);
  }
});

test("a variant is read from text, and a misspelt one is refused", () => {
  expect(parseVariant("STEP_SIZE.targetError=0.2,PRECISION_RULES.f32.growthRoom=Infinity")).toEqual(
    { "STEP_SIZE.targetError": 0.2, "PRECISION_RULES.f32.growthRoom": Infinity },
  );
  expect(() => parseVariant("STEP_SIZE.target=1")).toThrow("not a tuned constant");
  expect(() => parseVariant("STEP_SIZE.targetError=")).toThrow("not PATH=NUMBER");
});

test("a variant that only acts like a tighter tolerance costs nothing at equal digits", () => {
  const tighter = scores((one) => ({ ...one, digits: one.digits + 1, work: 2 * one.work }));
  expect(compare(smooth, tighter, scores())).toMatchObject({
    same: false,
    work: expect.closeTo(2),
    cost: expect.closeTo(1, 1),
    digits: expect.closeTo(1),
  });
});

test("a member that fails early is counted, and saves no work", () => {
  const failing = scores((one, i) => (i === 0 ? { ...one, ok: false, work: 1 } : one));
  expect(compare(smooth, failing, scores())).toMatchObject({ failed: 5, wrong: 0, work: 1 });
});

test("a member that is ok but far off is wrong, and behind the CPU", () => {
  const astray = scores((one, i) => (i === 0 && one.asked === 7 ? { ...one, digits: 4 } : one));
  expect(compare(smooth, astray, scores())).toMatchObject({ wrong: 1, addedLoss: 3 });
  expect(lagOf("smooth", astray, scores())).toMatchObject({ most: 3, count: 1 });
});
