// What driver.h reads. The solver's own code works it out before the clock starts, so both sides
// get the same problem.
import type { MemberStart } from "../../src/member/default-atol.js";
import { MemberSetup, memberStartOf } from "../../src/member/setup.js";
import { checkOptions } from "../../src/api/options/check.js";
import { Pieces } from "../../src/timeline/pieces.js";
import type { SolveOptions } from "../../src/api/types.js";
import type { Model } from "../../src/model/spec.js";

/**
 * As for `solve`, except that atol defaults to the model's or else to rtol, and `maxSteps` counts
 * for each piece.
 */
export interface PeerOptions extends Pick<SolveOptions, "atol" | "span" | "members" | "maxSteps"> {
  readonly rtol: number;
}

const DEFAULT_MAX_STEPS = 1e7;

/**
 * A piece this short, relative to its time, lies between a breakpoint and the switch that it names.
 * CVODE refuses to step it.
 */
const SAME_JUMP = 1e-12;
/** The same at t = 0, where no length is relatively short. */
const SAME_JUMP_AT_ZERO = 1e-300;

/** Where a peer stops and restarts. */
function pieceEnds(pieces: Pieces, { parameters, spanStart, spanEnd }: MemberStart): number[] {
  const ends: number[] = [];
  const piece = { parameters, pieceStart: spanStart, pieceEnd: NaN, spanEnd };
  while (piece.pieceStart !== spanEnd) {
    pieces.findEnd(piece);
    const { pieceStart: start, pieceEnd: end } = piece;
    const tooShort = Math.max(SAME_JUMP * Math.abs(start), SAME_JUMP_AT_ZERO);
    if (Math.abs(end - start) > tooShort) ends.push(end);
    piece.pieceStart = end;
  }
  return ends;
}

export function driverInput(model: Model, options: PeerOptions, dense = false): Float64Array {
  const { atol = model.spec.atol ?? options.rtol, maxSteps = DEFAULT_MAX_STEPS } = options;
  const { job, inputs } = checkOptions(model, { ...options, atol, maxSteps }, "whole");
  const setup = new MemberSetup(job, undefined);
  const pieces = new Pieces(job);
  // These two lists have the fields of driver.h's Member and Settings, in their order.
  const members = Array.from({ length: inputs.count }, (_, index) => {
    const member = memberStartOf(job, inputs, index);
    if (!setup.setState(member, inputs))
      throw new RangeError(`Member ${index} has an input that is not finite.`);
    const ends = pieceEnds(pieces, member);
    return [...member.parameters, ...setup.y, member.spanStart, ends.length, ...ends];
  });
  const settings = [Number(dense), job.maxSteps, job.rtol, ...setup.atol];
  return Float64Array.from([...settings, ...members.flat()]);
}
