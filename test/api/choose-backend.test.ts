import { describe, expect, test } from "vitest";
import { SolverChoices } from "../../src/api/choose-backend.js";
import { checkOptions } from "../../src/api/options/check.js";
import { solversOn } from "../../src/api/solver.js";
import { inFlagTerms } from "../../src/cli/flag-names.js";
import { defineModel, type Result, type SolveOptions } from "../../src/index.js";
import { systemOf } from "../../src/model/system/system.js";
import { node } from "../../src/node/platform.js";
import { problems } from "../../src/problems/index.js";
import type { Platform } from "../../src/schedule/platform.js";
import { Resources } from "../../src/schedule/resources.js";
import { Run } from "../../src/schedule/run.js";
import { solveChunks, type Remainder } from "../../src/uq/chunks.js";
import { planStudy } from "../../src/uq/plan.js";
import type { Study } from "../../src/uq/types.js";
import { decay } from "../support/models.js";
import { spaced } from "../support/numbers.js";
import { modelOf } from "../support/solved.js";

const emep = defineModel(problems.emep.spec);
const ofEmep = (count: number) => ({ members: { nox: spaced(0.5, 2, count) } });

/** A machine with no GPU, which counts how often it is asked for one. */
function machine(cores: number) {
  const asked = { times: 0 };
  const platform: Platform = {
    ...node,
    cores: () => cores,
    async findGpu() {
      asked.times++;
      return { advice: "There is none." };
    },
  };
  return { platform, asked };
}

/** The choice alone, with no member solved but the pilot's. */
async function choiceFor(model, options: SolveOptions, cores = 8, choices = new SolverChoices()) {
  const request = checkOptions(model, options, "whole");
  const resources = new Resources();
  const run = new Run(systemOf(model), request, machine(cores).platform, resources);
  const choice = await choices.for(request)(run);
  resources.dispose();
  return choice;
}
const backendFor = async (...given: Parameters<typeof choiceFor>) =>
  (await choiceFor(...given)).backend;

describe('the back end "auto"', () => {
  test("solves one member on the CPU without asking for an adapter, and says why", async () => {
    const { platform, asked } = machine(2);
    const { backend, notes } = await solversOn(platform).solve(modelOf(decay));
    expect([backend, asked.times]).toEqual(["cpu", 0]);
    expect(notes.map(inFlagTerms)).toEqual([
      expect.stringMatching(/^The CPU back end ran, since by counted work.*--backend gpu/),
    ]);
  });

  test("takes the GPU for a large ensemble, unless the CPU has very many cores", async () => {
    expect(await choiceFor(emep, ofEmep(100_000))).toMatchObject({
      backend: "gpu",
      note: expect.stringContaining("counted work"),
    });
    expect(await backendFor(emep, ofEmep(1000))).toBe("cpu");
    expect(await backendFor(emep, ofEmep(100_000), 128)).toBe("cpu");
    expect(await backendFor(emep, { ...ofEmep(100_000), workers: 2 }, 128)).toBe("gpu");
  });

  test("counts the steps of a few members, which decide whether compiling pays", async () => {
    const [start] = problems.emep.spec.span;
    const brief = await choiceFor(emep, { ...ofEmep(100_000), span: [start, start + 1] });
    expect(brief).toMatchObject({ backend: "cpu", note: expect.stringContaining("compiling") });
  });

  test("counts the readbacks that longer rounds save", async () => {
    const model = defineModel(problems["van-der-pol"].spec);
    const options = { members: { [model.states[0]]: spaced(1, 2, 8000) }, span: [0, 40_000] };
    expect((await choiceFor(model, options, 1)).note).toContain("readback");
    expect(await backendFor(model, { ...options, stepsPerRound: 16 }, 1)).toBe("gpu");
  });

  test("leaves a model to several cores if the GPU's one controller must watch each step", async () => {
    const tank = (h: string) => defineModel({ states: { h: 1 }, derivatives: { h }, span: [0, 9] });
    const options = { members: { h: spaced(1, 2, 1e6) }, stepsPerRound: 16 };
    expect(await backendFor(tank("-h"), options, 2)).toBe("gpu");
    const { note } = await choiceFor(tank("h > 0.5 ? -h : -0.1*h"), options, 2);
    expect(note).toContain("the controller");
  });

  test.each([{ precision: "f32" }, { precision: "df64" }, { keep: "gpu" }] as const)(
    "looks for a GPU, even for one member, with %o",
    async (options) => {
      const { platform, asked } = machine(2);
      const { notes } = await solversOn(platform).solve(modelOf(decay), options);
      expect([asked.times, notes[0]]).toEqual([1, "The CPU back end ran. There is none."]);
    },
  );

  test("takes the CPU for a tolerance that no GPU can hold", async () => {
    const { note } = await choiceFor(emep, { ...ofEmep(100_000), rtol: 1e-12 }, 1);
    expect(note).toContain("only its f64");
  });

  describe("of a kept solver", () => {
    const options = ofEmep(16_384);
    const ranOn = (software: boolean) => ({ adapter: { name: "", software } }) as Result;

    test("leaves out the compiling of the kernels that it has, and of no others", async () => {
      const choices = new SolverChoices();
      choices.learn(checkOptions(emep, { order: 4 }, "whole"), ranOn(false));
      choices.learn(checkOptions(emep, {}, "whole"), ranOn(true));
      expect(await backendFor(emep, options, 8, choices)).toBe("cpu");
      choices.learn(checkOptions(emep, {}, "whole"), ranOn(false));
      expect(await backendFor(emep, options, 8, choices)).toBe("gpu");
      expect(await backendFor(emep, ofEmep(10), 8, choices)).toBe("cpu");
    });

    test("comes to compile them once they would have saved as much", async () => {
      const choices = new SolverChoices();
      let backends = "";
      for (let run = 0; run < 6; run++) backends += await backendFor(emep, options, 8, choices);
      expect(backends).toMatch(/^(cpu)+(gpu)+$/);
    });
  });

  test("is the same for every part of a larger ensemble, on any machine", async () => {
    const part = (count: number, firstMember: number, cores: number) =>
      backendFor(emep, { ...ofEmep(count), firstMember, ensembleSize: 1e6 }, cores);
    expect([await part(5000, 0, 1), await part(3, 999_997, 256)]).toEqual(["gpu", "gpu"]);
  });

  test("is the same for every call of a live ensemble, however short", async () => {
    async function requestsFor(count: number): Promise<number> {
      const { platform, asked } = machine(1);
      const members = { k: spaced(1, 2, count) };
      const live = solversOn(platform).createSolver(modelOf(decay)).start({ members });
      for (const time of [1e-9, 2, 2.001]) await live.advanceTo(time);
      return asked.times;
    }
    expect([await requestsFor(100), await requestsFor(30_000)]).toEqual([0, 3]);
  });

  describe("of a study", () => {
    const study = (samples: number): Study => ({
      vary: { nox: "loguniform(0.5,2)" },
      samples,
      chunkSize: 2,
      audit: false,
    });

    async function requestsFor(samples: number, cores: number, remainder: Remainder) {
      const { platform, asked } = machine(cores);
      const chunks = solveChunks(planStudy(emep, study(samples)), platform, {}, remainder);
      for await (const { health } of chunks) expect(health.failed).toBe(0);
      return asked.times;
    }

    test.each([1, 256])("follows from the whole, in any shard, on %i cores", async (cores) => {
      const remainder = { chunks: [3, 40], beganOnGpu: false };
      expect(await requestsFor(100_000, cores, remainder)).toBe(2);
      expect(await requestsFor(10_000, cores, remainder)).toBe(0);
    });

    test("keeps to the GPU that its stored chunks were solved on", async () => {
      expect(await requestsFor(100, 8, { chunks: [3], beganOnGpu: true })).toBe(1);
    });
  });
});
