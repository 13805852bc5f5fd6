import { describe, expect, test } from "vitest";
import { FAMILY } from "../../src/method/family.js";
import { onCpu, onGpu } from "../support/back-ends.js";
import { ADAPTIVE_ORDERS, followsCosine, published, rotor, rotorAt } from "../support/models.js";
import { mescd, range, slope, worstError } from "../support/numbers.js";

describe.each([1, 2] as const)("with choice %i of auxiliary points", (choice) => {
  /**
   * Errors between these are small enough to follow the leading term, and large enough to stand
   * above rounding.
   */
  const [least, most] = [1e-8, 1e-5];

  test.for(FAMILY)("the measured order of convergence is $k", async ({ k, l }, { annotate }) => {
    // A high order needs a long span for its error to build up at steps that are short enough to
    // show the slope.
    const end = 4 * k ** 2;
    const points: { steps: number; error: number }[] = [];
    // At order 16, rounding keeps a quarter of the starters from converging. So sizes lie close.
    for (const steps of range(200).map((n) => Math.round((end / l) * 1.05 ** n))) {
      const { values } = await onCpu(rotor, {
        span: [0, end],
        set: { k: 0 },
        order: k,
        choice,
        fixedStep: end / steps,
        rtol: 1e-11,
        atol: 1e-11,
      });
      const [x, v] = rotorAt(end);
      const error = Math.hypot(values[0] - x, values[1] - v);
      if (error < least) break;
      if (error < most) points.push({ steps, error });
    }
    // A k-th difference of a rotation has the size chordᵏ. At a high order h is too long for hᵏ.
    const chord = (steps: number) => 2 * Math.sin(end / (steps * l) / 2);
    const measured = slope(
      points.map(({ steps }) => Math.log(chord(steps))),
      points.map(({ error }) => Math.log(error)),
    );
    await annotate(`slope ${measured.toFixed(2)} from ${points.length} step sizes`);
    expect(points.length).toBeGreaterThanOrEqual(3);
    expect(Math.abs(measured - k)).toBeLessThan(0.5);
  });
});

describe.each(["emep", "pollution"] as const)("no cliff on %s", (name) => {
  test.for([1e-4, 1e-10])(
    "at rtol %d, no order takes more than three times the steps of order 4",
    async (rtol, { annotate }) => {
      const { spec, reference, tolerances } = published(name, rtol);
      const steps: number[] = [];
      for (const order of ADAPTIVE_ORDERS) {
        const {
          values,
          members: [member],
        } = await onCpu(spec, { ...tolerances, order });
        expect(mescd(values, reference, tolerances), `order ${order}`).toBeGreaterThanOrEqual(
          -Math.log10(rtol) - 2,
        );
        expect(member.stepsByOrder[order], `order ${order}`).toBeGreaterThan(0);
        expect(member.stepsByOrder[order] + member.reducedOrderSteps).toBe(member.steps);
        steps.push(member.steps);
      }
      await annotate(`steps ${steps.join(" ")}`);
      expect(Math.max(...steps)).toBeLessThanOrEqual(3 * steps[0]);
    },
  );
});

test("by default a member chooses higher orders at a tighter tolerance", async () => {
  const meanOrder = async (rtol: number) => {
    const {
      members: [{ stepsByOrder, steps }],
    } = await onCpu(rotor, { span: [0, 100], rtol, atol: rtol });
    return Object.entries(stepsByOrder).reduce(
      (sum, [order, count]) => sum + (Number(order) * count) / steps,
      0,
    );
  };
  expect(await meanOrder(1e-11)).toBeGreaterThan((await meanOrder(1e-2)) + 2);
});

test("an order that f32 cannot carry moves to df64 on the GPU, and says so", async () => {
  const { values, notes, members } = await onGpu(
    followsCosine,
    { span: [0, 30], order: 16, atol: 1e-4 },
    "df64",
  );
  expect(worstError(values, [Math.cos(30)])).toBeLessThan(1e-4);
  for (const text of [notes.join(), members[0].message])
    expect(text).toContain("the order is too high");
});

test("the GPU takes the same fixed steps as the CPU, with the other choice of points too", async () => {
  const options = {
    span: [0, 20],
    set: { k: 1 },
    order: 8,
    choice: 1,
    fixedStep: 2.5,
    rtol: 1e-10,
    atol: 1e-10,
  } as const;
  const [cpu, gpu] = [
    await onCpu(followsCosine, options),
    await onGpu(followsCosine, options, "df64"),
  ];
  expect(worstError(gpu.values, cpu.values)).toBeLessThan(1e-9);
  expect(
    worstError(gpu.values, (await onCpu(followsCosine, { ...options, choice: 2 })).values),
  ).toBeGreaterThan(1e-8);
});
