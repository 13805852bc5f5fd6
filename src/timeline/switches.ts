import type { MemberState } from "../member/state.js";
import { RangeEvaluator } from "../model/expressions/interval.js";
import type { Program } from "../model/expressions/program.js";
import { nextSwitch } from "../model/system/switches.js";
import { PieceMemory } from "./piece-memory.js";

/** A member, as far as finding its pieces needs it. */
export type Piece = Pick<MemberState, "parameters" | "pieceStart" | "pieceEnd" | "spanEnd">;

/** Finds the times at which conditions on time switch. */
export class SwitchFinder {
  private readonly evaluator: RangeEvaluator;
  private readonly memory: PieceMemory<number>;

  constructor(private readonly switches: Program) {
    this.evaluator = new RangeEvaluator(switches);
    this.memory = new PieceMemory(switches);
  }

  /** Ends the piece at its first switch, if it has one. */
  cutShort(piece: Piece): void {
    if (this.switches.length === 0) return;
    const { parameters, pieceStart: start, pieceEnd: limit } = piece;
    piece.pieceEnd = this.memory.recall(parameters, start, limit, () =>
      nextSwitch(this.switches, parameters, start, limit, this.evaluator),
    );
  }
}
