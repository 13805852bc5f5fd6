import type { Batch, ConstantsPart } from "../backends/interface.js";
import { Outcome } from "../job/outcome.js";
import {
  evaluatorOf,
  targetsOf,
  type Evaluator,
  type Program,
} from "../model/expressions/program.js";
import type { Constants } from "../model/system/split-equations.js";
import type { MemberState } from "./state.js";

interface Part {
  readonly evaluate: Evaluator;
  /** The constants that it sets. */
  readonly targets: Uint32Array;
}

/**
 * Its program reads the time as its only state, since a fraction is allocated to be an argument.
 */
function partOf(program: Program): Part {
  const withTimeAsState: Program = program.map((instruction) =>
    instruction.op === "time" ? { ...instruction, op: "state", value: 0 } : instruction,
  );
  return { evaluate: evaluatorOf(withTimeAsState), targets: targetsOf(program) };
}

/** Computes, in f64, what stays the same in a member's equations throughout a piece. */
export class ConstantsLoader {
  private readonly values: Float64Array;
  private readonly parts: Readonly<Record<ConstantsPart, Part>>;
  private readonly middleOfPiece = new Float64Array(1);

  constructor(
    constants: Constants,
    /** The largest magnitude that the back end's arithmetic holds. */
    private readonly greatest: number,
  ) {
    this.values = new Float64Array(constants.count);
    this.parts = { ofMember: partOf(constants.ofMember), ofPiece: partOf(constants.ofPiece) };
  }

  /** Gives the back end the constants of the member's new piece, or ends the member. */
  load(member: MemberState, batch: Batch): void {
    this.middleOfPiece[0] = member.pieceStart + (member.pieceEnd - member.pieceStart) / 2;
    member.hasNewModes = false;
    if (member.attempts === 0) this.loadPart(member, batch, "ofMember");
    this.loadPart(member, batch, "ofPiece");
  }

  private loadPart(member: MemberState, batch: Batch, part: ConstantsPart): void {
    const { values } = this;
    const { evaluate, targets } = this.parts[part];
    evaluate(0, this.middleOfPiece, member.parameters, values);
    for (let i = 0; i < targets.length; i++) {
      const size = Math.abs(values[targets[i]]);
      if (size > this.greatest && size < Infinity) member.outcome = Outcome.OutOfRange;
    }
    if (member.outcome === Outcome.Running) batch.setConstants(member.slot, values, part);
  }
}
