// Pins the cost of the built-in problems, so that it cannot creep up unseen. After a change that is
// meant to move it, pin it anew.
import { expect, test } from "vitest";
import { onCpu } from "../support/back-ends.js";
import { published } from "../support/models.js";

const BAND = 0.1;

test.each([
  ["beam", 1e-4, 47, 236],
  ["beam", 1e-7, 508, 3009],
  ["emep", 1e-4, 439, 1193],
  ["emep", 1e-7, 512, 1807],
  ["pollution", 1e-4, 13, 24],
  ["pollution", 1e-7, 20, 51],
  ["ring-modulator", 1e-4, 14786, 63658],
  ["ring-modulator", 1e-7, 16497, 78159],
  ["robertson", 1e-4, 92, 196],
  ["robertson", 1e-7, 119, 352],
  ["van-der-pol", 1e-4, 120, 268],
  ["van-der-pol", 1e-7, 155, 483],
] as const)(
  "%s at rtol %d takes about %i steps and %i sweeps",
  async (name, rtol, steps, sweeps) => {
    const { spec, tolerances } = published(name, rtol);
    const { work } = await onCpu(spec, tolerances);
    expect(Math.abs(work.steps / steps - 1), `${work.steps} steps`).toBeLessThanOrEqual(BAND);
    expect(Math.abs(work.sweeps / sweeps - 1), `${work.sweeps} sweeps`).toBeLessThanOrEqual(BAND);
  },
);
