// Drives a back end by hand, through attempts whose sizes and orders no controller chose.
import { CpuBatch } from "../../src/backends/cpu/batch.js";
import { compileCpu } from "../../src/backends/cpu/compile.js";
import { sourcesOf } from "../../src/backends/gpu/code/source.js";
import { GpuBatch } from "../../src/backends/gpu/runtime/batch.js";
import { compilePipelines } from "../../src/backends/gpu/runtime/pipelines.js";
import { workingForm } from "../../src/backends/gpu/runtime/selftest.js";
import { Workspace } from "../../src/backends/gpu/runtime/workspace.js";
import type { Batch, Plan, Report } from "../../src/backends/interface.js";
import type { ModelSpec } from "../../src/index.js";
import { schemesFor } from "../../src/method/scheme.js";
import { evaluatorOf } from "../../src/model/expressions/program.js";
import type { Constants } from "../../src/model/system/split-equations.js";
import { systemOf } from "../../src/model/system/system.js";
import { sharedDevice } from "../support/device.page.js";
import { modelOf } from "../support/solved.js";

export interface Attempt {
  /** An order, or the starter of order 4. */
  readonly order: number | "starter";
  readonly h: number;
  /** The next attempt then starts from the same place. */
  readonly discard?: boolean;
  readonly expectedRate?: number;
}

export interface Course {
  /** A model with no conditions on time, and numbers for its initial state. */
  readonly spec: ModelSpec;
  /** Both rtol and atol. */
  readonly tolerance: number;
  readonly highestOrder: number;
  readonly persistent: boolean;
  readonly pivoted: boolean;
  readonly attempts: readonly Attempt[];
}

export interface Attempted {
  readonly report: Report;
  /** The state that the member is in afterwards. */
  readonly state: number[];
}

async function follow(course: Course, batch: Batch, constants: Constants): Promise<Attempted[]> {
  const { spec, tolerance } = course;
  const schemes = schemesFor(4, course.highestOrder, 2);
  const y = Float64Array.from(Object.values(spec.states) as number[]);
  const values = new Float64Array(constants.count);
  evaluatorOf(constants.ofMember)(0, [], Object.values(spec.parameters ?? {}), values);
  batch.load(0, { y, atol: y.map(() => tolerance), traits: new Uint8Array(y.length) });
  batch.setConstants(0, values, "ofMember");

  let accepted = { history: schemes[0], bank: 0, h: NaN, time: 0 };
  const attempted: Attempted[] = [];
  for (const [attempts, { order, h, discard, expectedRate = 1 }] of course.attempts.entries()) {
    const scheme = schemes.findLast((candidate) => candidate.order === order) ?? schemes[0];
    const plan: Plan = {
      scheme,
      history: accepted.history,
      bank: accepted.bank,
      h,
      ratio: scheme.starter ? 1 : h / accepted.h,
      from: accepted.time,
      to: accepted.time + scheme.advance * h,
      expectedRate,
      strictness: 1,
      leavesNegatives: false,
      attempts,
      outputAt: 0,
    };
    batch.plan(0, plan);
    await batch.attempt();
    const report = { ...batch.report(0) };
    if (!discard) accepted = { history: scheme, bank: 1 - plan.bank, h, time: plan.to };
    batch.output(0, { ...plan, history: accepted.history, bank: accepted.bank }, y, 0);
    await batch.attempt();
    attempted.push({ report, state: [...y] });
  }
  return attempted;
}

function settingsOf({ spec, tolerance, persistent }: Course) {
  const sampled = Uint32Array.from(Object.keys(spec.states), (_, i) => i);
  return { rtol: tolerance, atolShare: 0, persistent, sampled };
}

export async function onCpu(course: Course): Promise<Attempted[]> {
  const system = systemOf(modelOf(course.spec));
  const program = await compileCpu(system, schemesFor(4, course.highestOrder, 2));
  const settings = { ...settingsOf(course), pivoted: course.pivoted, functions: undefined };
  return follow(course, new CpuBatch(program, settings), system.programs.constants);
}

export async function onGpu(course: Course, precision: "f32" | "df64"): Promise<Attempted[]> {
  const device = await sharedDevice();
  const system = systemOf(modelOf(course.spec));
  const sources = sourcesOf(system, {
    precision,
    form: (await workingForm(device))!,
    pivoted: course.pivoted,
    schemes: schemesFor(4, course.highestOrder, 2),
  });
  const capacity = { batches: 1, slots: 1, outputs: 1, sampled: system.size, resumes: false };
  const pipelines = await compilePipelines(device, sources);
  const workspace = await Workspace.allocate(device, sources, pipelines, capacity);
  try {
    const batch = new GpuBatch(workspace, 0, settingsOf(course));
    return await follow(course, batch, system.programsWithRounding.constants);
  } finally {
    workspace.destroy();
  }
}
