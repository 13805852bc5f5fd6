// Folds a study's chunks into its result. It does not care whether they were just solved or were
// stored.
import { descriptionsOf } from "./descriptions.js";
import { isSurface } from "./design.js";
import { coursesOf, firstSamplesOf } from "./excerpt.js";
import { mergeHealth } from "./health.js";
import type { Plan } from "./plan.js";
import { SensitivitySums } from "./sensitivity.js";
import { Settling } from "./settling.js";
import { mergeSummaries } from "./summary.js";
import { SurfaceValues } from "./surface.js";
import type { Chunk, Excerpt, Health, StudyResult, Summary } from "./types.js";

export class Collector {
  private health: Health | undefined;
  private readonly summaries: Summary[] = [];
  private readonly sensitivity: SensitivitySums | undefined;
  private readonly surface: SurfaceValues | undefined;
  private readonly settling: Settling | undefined;
  private readonly excerpts: Excerpt[] = [];
  private course: Float64Array | undefined;

  constructor(private readonly plan: Plan) {
    const { study, design } = plan;
    this.sensitivity =
      study.sensitivity &&
      design.factors &&
      new SensitivitySums(plan, study.sensitivity, design.factors);
    this.surface = study.summaries && isSurface(design) ? new SurfaceValues(plan) : undefined;
    const isAllSampled = design.size / design.block === study.samples;
    this.settling = study.summaries && isAllSampled ? new Settling(plan) : undefined;
  }

  /** Takes the chunks in order. */
  add({ first, health, rows, summaries = [], excerpt, course }: Chunk): void {
    const expected = this.health?.members ?? 0;
    if (first !== expected)
      throw new Error(`A chunk starts at member ${first}, but member ${expected} comes next.`);
    const start = performance.now();
    for (const [i, summary] of summaries.entries())
      this.summaries[i] = first === 0 ? summary : mergeSummaries(this.summaries[i], summary);
    this.settling?.add(this.summaries);
    if (excerpt) this.excerpts.push(excerpt);
    this.course = course;
    if (rows) {
      this.sensitivity?.add(first, rows);
      this.surface?.add(first, rows);
    }
    const merged = mergeHealth(this.health, health);
    const summarise = merged.seconds.summarise + (performance.now() - start) / 1000;
    this.health = { ...merged, seconds: { ...merged.seconds, summarise } };
  }

  /** The result of the chunks so far. */
  finish(): StudyResult {
    const { health, plan } = this;
    if (!health) throw new Error("A study has no result before its first chunk.");
    const { model, study, times, lastTime, outputs, design } = plan;
    const byOutput = outputs.map(
      (output, o) => [output, times.map((_, i) => this.summaries[i * outputs.length + o])] as const,
    );
    const { about, warnings, units } = model.spec;
    const descriptions = Object.fromEntries(descriptionsOf(model));
    const firstSamples = firstSamplesOf(plan, this.excerpts);
    return {
      model: { name: model.name, about, warnings, units, descriptions },
      study,
      times,
      lastTime,
      outputs,
      inputs: design.inputs.map(({ name, log, valueFor }) => ({
        name,
        log,
        failed: health.sample.failed.map(valueFor),
        ok: health.sample.ok.map(valueFor),
      })),
      health,
      summaries: study.summaries ? Object.fromEntries(byOutput) : {},
      sensitivity: this.sensitivity?.finish(),
      surface: this.surface?.surface,
      warnings: plan.warnings,
      firstSamples,
      settling: this.settling?.finish(firstSamples),
      courses: this.course && coursesOf(plan, this.course),
    };
  }
}
