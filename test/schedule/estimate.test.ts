import { describe, expect, test } from "vitest";
import { boundNote } from "../../src/api/bound-note.js";
import { checkOptions } from "../../src/api/options/check.js";
import { inFlagTerms } from "../../src/cli/flag-names.js";
import { defineModel, type SolveOptions } from "../../src/index.js";
import { RECORD, createResults } from "../../src/job/results.js";
import { systemOf } from "../../src/model/system/system.js";
import { node } from "../../src/node/platform.js";
import { problems, type ProblemName } from "../../src/problems/index.js";
import { cpuSeconds, gpuTime } from "../../src/schedule/estimate.js";
import { Resources } from "../../src/schedule/resources.js";
import { Run } from "../../src/schedule/run.js";

/** It drains until it meets a level, which the controller must watch for. */
const TANK = { states: { h: 1 }, derivatives: { h: "h > 0.5 ? -h : -0.1*h" }, span: [0, 2] };
const modelOf = (name: ProblemName | "tank") =>
  defineModel(name === "tank" ? TANK : problems[name].spec);
const loadOf = (members: number, steps: number, stepsPerRound = 1) =>
  ({
    members,
    steps,
    evaluations: 13 * steps,
    mostSteps: steps,
    precision: "f32",
    atOnce: Infinity,
    stepsPerRound,
  }) as const;
const withinTwofold = (ratio: number) => ratio > 0.5 && ratio < 2;

// The figures are those of the benchmark and of the model of a GPU. EMEP set the constants.
describe("the estimate, on models that did not set it,", () => {
  test.each([
    ["robertson", 46.7, 33_900],
    ["pollution", 12.9, 45_900],
  ] as const)("is within twofold of %s's measured rate on two cores", (name, steps, rate) => {
    const seconds = cpuSeconds(systemOf(modelOf(name)), loadOf(rate, steps), 2);
    expect(seconds).toSatisfy(withinTwofold);
  });

  test("is within twofold of Pollution's emulated kernels", () => {
    const { kernels } = gpuTime(systemOf(modelOf("pollution")), loadOf(1e6, 12.9));
    expect(kernels / 0.367).toSatisfy(withinTwofold);
  });

  test("has a readback and a verdict for each round, those of the starters too", () => {
    const system = systemOf(modelOf("robertson"));
    expect(gpuTime(system, loadOf(1000, 160, 16))).toMatchObject({
      readbacks: expect.closeTo(13 * 10e-3, 9),
      controller: expect.closeTo(1000 * 12 * 150e-9, 9),
    });
  });
});

describe("the note on what bound a run", () => {
  function noteFor(name: ProblemName | "tank", steps: number, options: SolveOptions) {
    const model = modelOf(name);
    const request = checkOptions(model, options, "whole");
    const results = createResults(request.job, 1);
    results.records[RECORD.steps] = steps;
    results.records[RECORD.evaluations] = 13 * steps;
    return boundNote(new Run(systemOf(model), request, node, new Resources()), results);
  }

  test("names readbacks, and the option or its flag", () => {
    const note = noteFor("robertson", 47, {})!;
    expect(note).toMatch(/bound by readbacks.*stepsPerRound/);
    expect(inFlagTerms(note)).toContain("--steps-per-round");
  });

  test("names the controller where it looks inside each step, which no option spares it", () => {
    const note = noteFor("tank", 20, { ensembleSize: 1e6, stepsPerRound: 16 });
    expect(note).toMatch(/bound by the controller.*stepsPerRound cannot help/);
  });

  test("is left out where the kernels take longer", () => {
    expect(noteFor("emep", 389, { ensembleSize: 1000 })).toBeDefined();
    expect(noteFor("emep", 389, { ensembleSize: 1e6 })).toBeUndefined();
  });

  test("is left out once longer rounds have done what they can", () => {
    expect(noteFor("robertson", 47, { ensembleSize: 1e6 })).toBeDefined();
    expect(noteFor("robertson", 47, { ensembleSize: 1e6, stepsPerRound: 16 })).toBeUndefined();
    expect(noteFor("robertson", 47, { stepsPerRound: 16 })).toBeDefined();
    expect(noteFor("robertson", 47, { stepsPerRound: 64 })).toBeUndefined();
  });
});
