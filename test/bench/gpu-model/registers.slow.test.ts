import { expect, test } from "vitest";
import { compileKernels } from "../../../bench/gpu-model/kernels.js";
import { emep, pollution } from "../../../bench/harness/problems.js";

/**
 * Each kernel's vector registers and bytes of scratch, by Mesa 22.3 of Debian 12. More of either
 * slows a card, and no software adapter would show it.
 */
// prettier-ignore
const PINNED = {
  //          EMEP f32     Pollution f32  EMEP df64
  output:    [[32, 0],     [32, 0],       [64, 0]],
  load:      [[16, 0],     [16, 0],       [16, 0]],
  predict:   [[80, 0],     [48, 0],       [80, 0]],
  linearise: [[256, 128],  [80, 0],       [32, 0]],
  factor:    [[32, 0],     [64, 0],       [48, 0]],
  step:      [[256, 0],    [144, 0],      [128, 0]],
  steer:     [[48, 0],     [48, 0],       [96, 0]],
};

const COLUMNS = [
  { ...emep, precision: "f32" },
  { ...pollution, precision: "f32" },
  { ...emep, precision: "df64" },
] as const;

for (const [column, subject] of COLUMNS.entries()) {
  test(`the registers and scratch of ${subject.title} in ${subject.precision}`, async () => {
    const options = { ...subject.options, stepsPerRound: 16 };
    const compiled = [...(await compileKernels({ ...subject, options }))];
    const found = compiled.map(([name, kernel]) => [name, [kernel.registers, kernel.scratchBytes]]);
    const pinned = Object.entries(PINNED).map(([name, row]) => [name, row[column]]);
    expect(Object.fromEntries(found)).toEqual(Object.fromEntries(pinned));
  });
}
