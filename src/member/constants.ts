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
  readonly name: ConstantsPart;
  readonly evaluate: Evaluator;
  /** The constants that it sets. */
  readonly targets: readonly number[];
}

/**
 * Its program reads the time as its only state, since a fraction is allocated to be an argument.
 */
function partOf(constants: Constants, name: ConstantsPart): Part {
  const program = constants[name];
  const withTimeAsState: Program = program.map((instruction) =>
    instruction.op === "time" ? { ...instruction, op: "state", value: 0 } : instruction,
  );
  return { name, evaluate: evaluatorOf(withTimeAsState), targets: [...targetsOf(program)] };
}

/** Computes, in f64, what stays the same in a member's equations throughout a piece. */
export class ConstantsLoader {
  private readonly values: Float64Array;
  private readonly ofMember: Part;
  private readonly ofPiece: Part;
  private readonly middleOfPiece = new Float64Array(1);

  constructor(
    constants: Constants,
    /** The largest magnitude that the back end's arithmetic holds. */
    private readonly greatest: number,
  ) {
    this.values = new Float64Array(constants.count);
    this.ofMember = partOf(constants, "ofMember");
    this.ofPiece = partOf(constants, "ofPiece");
  }

  /** Gives the back end the constants of the member's new piece, or ends the member. */
  load(member: MemberState, batch: Batch): void {
    this.middleOfPiece[0] = member.pieceStart + (member.pieceEnd - member.pieceStart) / 2;
    member.hasNewModes = false;
    if (member.attempts === 0) this.#loadPart(member, batch, this.ofMember);
    this.#loadPart(member, batch, this.ofPiece);
  }

  #loadPart(member: MemberState, batch: Batch, { name, evaluate, targets }: Part): void {
    const { values, greatest } = this;
    if (targets.length === 0) return;
    evaluate(0, this.middleOfPiece, member.parameters, values);
    for (let i = 0; i < targets.length; i++) {
      const size = Math.abs(values[targets[i]]);
      if (size > greatest && size < Infinity) member.outcome = Outcome.OutOfRange;
    }
    if (member.outcome === Outcome.Running) batch.setConstants(member.slot, values, name);
  }
}
