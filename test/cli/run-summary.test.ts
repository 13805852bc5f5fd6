import { expect, test } from "vitest";
import { describeRun, describeFailures } from "../../src/cli/run-summary.js";
import type { Health } from "../../src/uq/types.js";

/** No real run can be made to fail its audit from the command line. */
const health: Health = {
  members: 2000,
  failed: 7,
  statuses: { ok: 1993, audit: 2, "max-steps": 5 },
  backends: [{ backend: "gpu", adapter: { name: "SwiftShader", software: true } }],
  precisions: { f32: 1500, df64: 0, f64: 500 },
  notes: ['Tighten rtol for "atol".'],
  audit: {
    members: [0, 1000],
    digits: 0.52,
    passed: false,
    tightened: [],
    unsettled: [],
    deviceFailed: true,
  },
  seconds: { compile: 1, solve: 130, audit: 0.5, sample: 0, summarise: 0 },
  failures: [1, 2, 3, 4, 5].map((index) => `Member ${index} stopped.`),
  sample: { failed: [], ok: [] },
};

test("the summary counts members, labels a software adapter, and speaks of flags", () => {
  expect(describeRun(health, [])).toEqual([
    expect.stringMatching(/GPU, SwiftShader \(a software adapter/),
    "Members:   1,993 ok, 2 audit, 5 max-steps",
    "Precision: 1,500 in f32, 500 in f64",
    "Time:      1.00 s compiling, 2 min 10 s solving, 0.50 s auditing",
    'Note:      Tighten --rtol for "atol".',
  ]);
});

test("the warnings give the first failures, and a failed audit", () => {
  const text = describeFailures(health).join("\n");
  expect(text).toMatch(/Member 5 stopped\.\n {2}\.\.\. and 2 more/);
  expect(text).toMatch(/THE AUDIT FAILED: 2 members .* 0\.5 digits/);
});
