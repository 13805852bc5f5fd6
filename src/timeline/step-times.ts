import type { MemberState } from "../member/state.js";
import { spacingAt } from "./resolution.js";

/** f is never evaluated at a piece's very ends, where it may belong to the neighbour. */
export function latestTimeOf({ direction, pieceEnd }: MemberState): number {
  return pieceEnd - direction * spacingAt(pieceEnd);
}

/** Sets `from` and `to` for the member's planned step. */
export function setStepTimes(member: MemberState): void {
  const { direction, pieceStart, elapsed, length } = member;
  // These times are multiplied by the direction, so that they rise either way.
  const earliest = direction * pieceStart + spacingAt(pieceStart);
  const latest = direction * latestTimeOf(member);
  const start = direction * pieceStart + elapsed;
  member.from = direction * Math.max(earliest, start);
  member.to = direction * Math.min(latest, start + length);
}
