// The ensembles on which the constants are judged.
import type { ModelSpec, SolveOptions } from "../../src/index.js";
import { problems } from "../../src/problems/index.js";
import { mixedModes, network, type Family } from "../../test/accuracy/random-systems.js";
import { Random, range } from "../../test/support/numbers.js";
import * as models from "./models.js";

export type Backend = "cpu" | "gpu";

export interface Case {
  readonly name: string;
  /**
   * The constants were chosen on the built-in problems, so the others have a mean of their own.
   * Hard cases call on the safeguards, and their digits scatter too much to enter a mean.
   */
  readonly group: "built-in" | "other" | "hard";
  readonly spec: ModelSpec;
  readonly members: Record<string, number[]>;
  /** atol over rtol. */
  readonly floor: number;
  /** −log₁₀ rtol of each run. */
  readonly asked: readonly number[];
  readonly options?: SolveOptions;
}

/** How a case is made from a model. */
interface Recipe extends Partial<Pick<Case, "asked" | "options">> {
  readonly floor: number;
  readonly count?: number;
  /** Each parameter is up to this many times larger or smaller than the model's. */
  readonly spread?: number;
}

const ALL_DIGITS = [3, 4, 5, 6, 7, 8, 9];
const FEW_DIGITS = [3, 5, 7];
const F32_DIGITS = [3, 4, 5];
const SEED = 7;

function caseOf(group: Case["group"], name: string, spec: ModelSpec, recipe: Recipe): Case {
  const { floor, options, count = 24, spread = 2 } = recipe;
  const asked = recipe.asked ?? (group === "hard" ? FEW_DIGITS : ALL_DIGITS);
  const random = new Random(SEED);
  const columns = Object.entries(spec.parameters ?? {}).map(([parameter, value]) => [
    parameter,
    range(count).map(() => value * spread ** random.between(-1, 1)),
  ]);
  return { name, group, spec, members: Object.fromEntries(columns), floor, asked, options };
}

function randomCase(name: string, { spec, members }: Family, asked: number[]): Case {
  return { name, group: "hard", spec: { ...spec, span: [0, 100] }, members, floor: 1e-6, asked };
}

const { beam, emep, pollution, robertson } = problems;
const vanDerPol = problems["van-der-pol"].spec;
/** A tenth of its span, or it would take longer than all the others together. */
const ringModulator = { ...problems["ring-modulator"].spec, span: [0, 1e-4] };

function cpuCases(): Case[] {
  const builtIn = caseOf.bind(null, "built-in");
  const other = caseOf.bind(null, "other");
  const hard = caseOf.bind(null, "hard");
  const random = new Random(SEED);
  return [
    builtIn("robertson", robertson.spec, { floor: 1e-6 }),
    builtIn("van-der-pol", vanDerPol, { floor: 1 }),
    builtIn("pollution", pollution.spec, { floor: 1e-4 }),
    builtIn("ring-modulator", ringModulator, { floor: 1, count: 2, spread: 1.02 }),
    builtIn("emep", emep.spec, { floor: 1e4, count: 2, spread: 1.03 }),
    builtIn("beam", beam.spec, {
      floor: 1,
      count: 1,
      spread: 1,
      asked: [3, 3.5, 4, 4.5, 5, 5.5, 6],
    }),

    other("hires", models.hires, { floor: 1e-4 }),
    other("oregonator", models.oregonator, { floor: 1e-2, spread: 1.2 }),
    other("e5", models.e5, { floor: 1e-14 }),
    other("runaway", models.runaway, { floor: 1e-4 }),
    other("neuron", models.neuron, { floor: 1, count: 12, spread: 1.5 }),
    other("doses", models.doses, { floor: 1e-2, count: 6 }),
    other("epidemic", models.epidemic, { floor: 1e-8, spread: 1.5 }),
    other("rectifier", models.rectifier, { floor: 1, count: 12 }),
    other("follower", models.follower, { floor: 1 }),
    other("orbit", models.orbit, { floor: 1 }),
    other("bumper", models.bumper, { floor: 1 }),
    other("front", models.front, { floor: 1e-3 }),

    hard("pulses", models.pulses, { floor: 1, spread: 1.5 }),
    hard("stick-slip", models.stickSlip, { floor: 1 }),
    hard("relay", models.relay, { floor: 1 }),
    hard("monod", models.monod, { floor: 1e-5, spread: 3 }),
    hard("closed-cycle", models.closedCycle, { floor: 1e-6, spread: 30 }),
    hard("long-first-step", models.follower, { floor: 1, options: { firstStep: 60 } }),
    hard("burst", models.burst, { floor: 1, count: 4, options: { firstStep: 1 } }),
    hard("singular-start", models.singularStart, { floor: 1, count: 8 }),
    hard("rough-jacobian", models.roughJacobian, { floor: 1, count: 8 }),
    hard("bumper-order-16", models.bumper, { floor: 1, count: 8, options: { order: 16 } }),
    hard("fixed-step", models.front, { floor: 1, options: { fixedStep: 0.1, order: 8 } }),
    hard("emep-order-16", emep.spec, { floor: 1e4, count: 1, spread: 1, options: { order: 16 } }),
    hard("relay-order-12", models.relay, { floor: 1, options: { order: 12 } }),
    hard("leap", models.leap, { floor: 1 }),
    hard("leap-order-12", models.leap, { floor: 1, options: { order: 12 } }),
    hard("beam-tight", beam.spec, { floor: 1, count: 1, spread: 1, asked: [7, 8] }),
    hard("beam-order-8", beam.spec, {
      floor: 1,
      count: 1,
      spread: 1,
      asked: [4, 6],
      options: { order: 8 },
    }),
    randomCase("network-6", network(random, 6, 128), FEW_DIGITS),
    randomCase("network-12", network(random, 12, 64), FEW_DIGITS),
    randomCase("mixed-modes", mixedModes(random, 4, 32), FEW_DIGITS),
  ];
}

/** Few and small, because each variant compiles their kernels anew. */
function gpuCases(): Case[] {
  const hard = (name: string, spec: ModelSpec, recipe: Recipe): Case =>
    caseOf("hard", name, spec, { count: 64, asked: F32_DIGITS, ...recipe });
  return [
    hard("titration", models.titration, { floor: 1e-12, spread: 300 }),
    hard("small-rest", models.smallRest, { floor: 1e-12, spread: 300 }),
    hard("slow-mode", models.slowMode, { floor: 1e-5, spread: 300 }),
    hard("van-der-pol", vanDerPol, { floor: 1, count: 8 }),
    hard("beam", beam.spec, { floor: 1, count: 1, spread: 1, asked: [4] }),
    randomCase("network-4", network(new Random(SEED), 4, 64), F32_DIGITS),
  ];
}

export function casesFor(backend: Backend, filter: string): Case[] {
  const cases = backend === "cpu" ? cpuCases() : gpuCases();
  return cases.filter(({ name }) => new RegExp(filter).test(name));
}
