import { expect, test } from "vitest";
import { onCpu, onGpu } from "../support/back-ends.js";
import { emep } from "../support/emep.js";
import { mescd, range } from "../support/numbers.js";

test("EMEP with its temperature from an hourly table agrees between the back ends", async () => {
  const { T, ...parameters } = emep.parameters!;
  const hours = range(117);
  const temperature = {
    x: hours.map((hour) => 3600 * hour),
    y: hours.map((hour) => T - 8 * Math.cos((Math.PI * (hour - 3)) / 12) + Math.sin(hour * hour)),
  };
  const definitions = { ...emep.definitions, T: "temperature(t)" };
  const model = { ...emep, parameters, definitions, tables: { temperature } };
  const tolerances = { rtol: 1e-4, atol: 1 };
  const exact = await onCpu(model, { rtol: 1e-9, atol: 1e-5 });
  const steady = await onCpu(emep, tolerances);
  expect(mescd(steady.values, exact.values, tolerances)).toBeLessThan(2);
  for (const solve of [onCpu, onGpu])
    expect(
      mescd((await solve(model, tolerances)).values, exact.values, tolerances),
    ).toBeGreaterThan(3.5);
});
