import { describe, expect, test } from "vitest";
import { checkOptions } from "../../../src/api/options/check.js";
import { Report, type Batch } from "../../../src/backends/interface.js";
import type { SolveOptions } from "../../../src/index.js";
import { allIndices } from "../../../src/job/indices.js";
import { createResults } from "../../../src/job/results.js";
import type { Rung } from "../../../src/job/rung.js";
import { schemesFor } from "../../../src/method/scheme.js";
import { systemOf } from "../../../src/model/system/system.js";
import { node } from "../../../src/node/platform.js";
import { JointQueue } from "../../../src/schedule/gpu/joint-queue.js";
import { runRounds } from "../../../src/schedule/gpu/rounds.js";
import { Queue } from "../../../src/schedule/queue.js";
import { Resources } from "../../../src/schedule/resources.js";
import { Run } from "../../../src/schedule/run.js";
import { decay } from "../../support/models.js";
import { modelOf } from "../../support/solved.js";

const thrown = new TypeError("x is not a function");
const throwing = (): never => {
  throw thrown;
};

/** Rounds on a batch that does nothing, but for the methods given. */
function roundsWith(methods: Partial<Batch>, options: SolveOptions = {}): Promise<void> {
  const model = modelOf(decay);
  const request = checkOptions(model, options, "whole");
  const run = new Run(systemOf(model), request, node, new Resources());
  const { inputs } = request;
  const results = createResults(request.job, 1);
  const queue = new JointQueue({ inputs, results, kept: undefined, rowsInPlace: 1 });
  queue.add({ run, queue: new Queue(inputs, results, allIndices(1)), firstRow: 0 }, () => {});
  const rung: Rung = {
    precision: "f32",
    pivoted: false,
    schemes: schemesFor(4, 4, 2),
    canPivot: false,
    canHandOver: false,
  };
  const idle = {
    slots: 1,
    load() {},
    setConstants() {},
    plan() {},
    attempt() {},
    output: () => true,
    readTerms: () => true,
    report: () => new Report(),
  };
  return runRounds(run, rung, queue, [{ ...idle, ...methods }]);
}

describe("an exception in a round", () => {
  test.each(["load", "plan", "attempt", "report"])(
    "is called a bug if it is from %s",
    async (method) => {
      await expect(roundsWith({ [method]: throwing })).rejects.toMatchObject({
        message: expect.stringMatching(/bug in blendode.*x is not a function/),
        cause: thrown,
      });
    },
  );

  test("passes unchanged if it is from the user's callback", async () => {
    await expect(roundsWith({}, { onProgress: throwing })).rejects.toBe(thrown);
  });
});
