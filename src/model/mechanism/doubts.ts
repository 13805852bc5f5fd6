// Warnings that need the whole model: what it would compute, and how that varies.
import { Level, type Node } from "../expressions/graph.js";
import { evaluatorOf, programFor } from "../expressions/program.js";
import type { ModelSpec } from "../spec.js";
import type { Equations } from "../system/equations.js";
import type { Version } from "./history.js";
import type { Remarks } from "./remarks.js";
import type { Translation } from "./translation.js";

/** In molecules/cm³. Air is this thin only above 110 km. */
const LEAST_AIR = 1e12;
/** KPP's laws take CFACTOR for one part in a million. */
const AIR_PER_CFACTOR = 1e6;

export interface CheckedModel {
  readonly spec: ModelSpec;
  readonly equations: Equations;
}

/** With the default parameters. NaN for what depends on states. */
export function valueAt(
  time: number,
  node: Node | undefined,
  { parameters = {} }: ModelSpec,
): number {
  const value = Float64Array.of(NaN);
  if (node && node.level < Level.State)
    evaluatorOf(programFor([node]))(time, [], Object.values(parameters), value);
  return value[0];
}

/** KPP's variables keep their values between evaluations of the rates, and a model's do not. */
function warnOfKeptValues(
  translation: Translation,
  { equations }: CheckedModel,
  remarks: Remarks,
): void {
  const { names } = translation;
  const varies = (version: Version): boolean =>
    (equations.scope.get(names.modelNameOf(version)) as Node).level > Level.Member;
  for (const version of translation.versions) {
    const { atStart, choice, source, name, kind } = version;
    if (atStart && kind === "variable" && varies(version))
      remarks.warn(
        source,
        `${names.modelNameOf(version)} follows the time and the concentrations here, ` +
          "where KPP would keep its first value.",
      );
    const goesBack = !atStart && (choice?.ifTrue?.atStart || choice?.ifFalse?.atStart);
    if (goesBack && varies(choice.condition))
      remarks.warn(
        source,
        `${name} goes back to its first value when this condition changes, where KPP would keep ` +
          "the last one. Set it on both sides.",
      );
  }
}

function warnOfThinAir(
  translation: Translation,
  { spec, equations }: CheckedModel,
  remarks: Remarks,
): void {
  const law = translation.usage.lawWithAir;
  if (!law) return;
  const name = translation.names.draft({ ...law.place, text: "CFACTOR" }).text;
  const air = AIR_PER_CFACTOR * valueAt(spec.span?.[0] ?? 0, equations.scope.get(name), spec);
  if (air < LEAST_AIR)
    remarks.warn(
      law.place,
      `${law.name} has no air density. It takes that from CFACTOR, which makes it ` +
        `${air.toExponential().replace("+", "")} molecules/cm³. CFACTOR must be the molecules/cm³ in 1 ppm, ` +
        "about 2.46e13 at the ground, and it also multiplies #INITVALUES.",
    );
}

function remarkOnPhotolysis(
  translation: Translation,
  { spec, equations }: CheckedModel,
  remarks: Remarks,
): void {
  const { photolysis, names } = translation;
  if (photolysis.length === 0) return;
  const [{ source }] = photolysis;
  const list = photolysis.map(({ name }) => name).join(", ");
  remarks.note(
    source,
    `the clear-sky rates of the Master Chemical Mechanism v3.3.1 were supplied from zenith for ${list}.`,
  );
  const zenith = equations.scope.get(names.draft({ ...source, text: "zenith" }).text);
  const angle = valueAt(0, zenith, spec);
  if (Math.abs(angle) > 2 * Math.PI)
    remarks.warn(source, `zenith is ${angle}, which looks like degrees. It is taken in radians.`);
}

export function remarkOnModel(
  translation: Translation,
  model: CheckedModel,
  remarks: Remarks,
): void {
  warnOfKeptValues(translation, model, remarks);
  warnOfThinAir(translation, model, remarks);
  remarkOnPhotolysis(translation, model, remarks);
}
