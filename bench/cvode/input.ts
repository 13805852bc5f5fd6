// What driver.c reads. The solver's own code works it out, so both sides get the same problem, and before the clock starts.
import { valueOf } from "../../src/job/inputs.js";
import type { MemberStart } from "../../src/member/default-atol.js";
import { MemberSetup } from "../../src/member/setup.js";
import { checkOptions } from "../../src/api/options/check.js";
import { Pieces } from "../../src/timeline/pieces.js";
import type { SolveOptions } from "../../src/api/types.js";
import type { Model } from "../../src/model/spec.js";

/** As for `solve`, except that atol defaults to the model's or else to rtol, and `maxSteps` counts for each piece. */
export interface CvodeOptions extends Pick<SolveOptions, "atol" | "span" | "members" | "maxSteps"> {
  readonly rtol: number;
  /** Default `klu`. Which is faster depends on the model, so a benchmark should try both. */
  readonly linearSolver?: "klu" | "dense";
}

const DEFAULT_MAX_STEPS = 1e7;

/** A piece this short, relative to its time, lies between a breakpoint and the switch that it names. CVODE refuses to step it. */
const SAME_JUMP = 1e-12;

/** Where CVODE stops and restarts. */
function pieceEnds(pieces: Pieces, { parameters, spanStart, spanEnd }: MemberStart): number[] {
  const ends: number[] = [];
  for (
    const piece = { parameters, pieceStart: spanStart, pieceEnd: NaN, spanEnd };
    piece.pieceStart !== spanEnd;
    piece.pieceStart = piece.pieceEnd
  ) {
    pieces.findEnd(piece);
    const { pieceStart: start, pieceEnd: end } = piece;
    if (Math.abs(end - start) > Math.max(SAME_JUMP * Math.abs(start), 1e-300)) ends.push(end);
  }
  return ends;
}

export function driverInput(
  model: Model,
  { linearSolver, ...options }: CvodeOptions,
): Float64Array {
  const { atol = model.spec.atol ?? options.rtol, maxSteps = DEFAULT_MAX_STEPS } = options;
  const { job, inputs } = checkOptions(model, { ...options, atol, maxSteps }, "whole");
  const setup = new MemberSetup(job, undefined);
  const pieces = new Pieces(job);
  const records = Array.from({ length: inputs.count }, (_, member) => {
    const who = {
      index: member,
      parameters: job.parameters.slice(),
      spanStart: valueOf(inputs.start, member),
      spanEnd: valueOf(inputs.end, member),
    };
    if (!setup.setState(who, inputs))
      throw new RangeError(`Member ${member} has an input that is not finite.`);
    const ends = pieceEnds(pieces, who);
    return [...who.parameters, ...setup.y, who.spanStart, ends.length, ...ends];
  });
  return Float64Array.from([
    Number(linearSolver === "dense"),
    job.maxSteps,
    job.rtol,
    ...setup.atol,
    ...records.flat(),
  ]);
}
