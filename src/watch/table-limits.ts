// Ends a member that calls a table outside its points, where that is an error.
import { Outcome } from "../job/outcome.js";
import type { MemberState } from "../member/state.js";
import { RangeEvaluator } from "../model/expressions/interval.js";
import type { Borders } from "../model/safeguards/borders.js";
import type { Trial } from "./trial.js";

/** A state may be outside by so many tolerances, as one that decays to the first point will be. */
const TOLERANCES = 2;

export class TableLimits {
  private readonly ofStates: RangeEvaluator;
  private readonly others: RangeEvaluator;

  constructor(
    private readonly borders: Borders,
    private readonly trial: Trial,
  ) {
    this.ofStates = new RangeEvaluator(borders.tablesOfStates.program);
    this.others = new RangeEvaluator(borders.otherTables.program);
  }

  /** A piece lies wholly inside or outside a table of time, since it ends at every point. */
  checkPiece(member: MemberState): void {
    const { names } = this.borders.otherTables;
    if (names.length === 0) return;
    const middle = member.pieceStart + (member.pieceEnd - member.pieceStart) / 2;
    blameAny(member, this.others.evaluate(middle, middle, member.parameters).low, names);
  }

  /** Looks at the trial's nodes up to `end`, and there. */
  checkTrial(member: MemberState, end: number): void {
    const { trial, ofStates } = this;
    const { names } = this.borders.tablesOfStates;
    if (names.length === 0 || !trial.whole(ofStates).high.some(isPositive)) return;
    for (const x of [...trial.nodes.filter((node) => node < end), end])
      blameAny(member, trial.around(ofStates, x, TOLERANCES).low, names);
  }
}

const isPositive = (excess: number): boolean => excess > 0;

function blameAny(member: MemberState, excesses: number[], names: readonly number[]): void {
  const table = excesses.findIndex(isPositive);
  if (table >= 0) member.fail(Outcome.OutsideTable, names[table]);
}
