// A member's span is cut into pieces, on each of which its equations are smooth. A piece ends at a
// given breakpoint, at a switch in the equations, at the time of an event, or at the span's end.
import type { Job } from "../job/job.js";
import { Outcome } from "../job/outcome.js";
import type { MemberState } from "../member/state.js";
import { sliverAt } from "./resolution.js";
import { countUpTo } from "./sorted.js";
import { SwitchFinder, type Piece } from "./switches.js";
import { EventStage, Timetable, sameTimeUpTo } from "./timetable.js";
import { readWaiting } from "./waiting.js";

function isSliver({ pieceStart, pieceEnd }: Piece): boolean {
  return Math.abs(pieceEnd - pieceStart) <= sliverAt(pieceStart);
}

export class Pieces {
  private readonly switches: SwitchFinder;
  private readonly timetables: readonly Timetable[];

  constructor(private readonly job: Job) {
    this.switches = new SwitchFinder(job.switches);
    this.timetables = (job.events?.each ?? []).map((event) => new Timetable(event));
  }

  /** Moves the member on to its next piece. False if that is a sliver, and so already over. */
  enterNext(member: MemberState): boolean {
    member.pieceStart = member.pieceEnd;
    member.elapsed = 0;
    if (this.job.events) member.eventStage = EventStage.Ahead;
    this.findEnd(member);
    if (!isSliver(member)) {
      member.pieceLength = Math.abs(member.pieceEnd - member.pieceStart);
      return true;
    }
    member.pieceLength = 0;
    // Counted, so that equations that switch at every number cannot hold a member for ever.
    member.slivers++;
    if (member.slivers > this.job.maxSteps) member.outcome = Outcome.MaxSteps;
    return false;
  }

  /** Ends the member's piece where it stands, because a condition on its state has changed. */
  endHere(member: MemberState): void {
    member.elapsed = Math.min(member.elapsed, member.pieceLength);
    const { direction, pieceEnd, time } = member;
    member.pieceEnd = direction * Math.min(direction * time, direction * pieceEnd);
    member.pieceLength = member.elapsed;
  }

  /** How far a member gets from the end of its piece with no further step, over any slivers. */
  endOfSlivers({ parameters, pieceEnd, spanEnd }: Piece): number {
    const next = { parameters, pieceStart: pieceEnd, pieceEnd, spanEnd };
    for (let count = 0; count <= this.job.maxSteps && next.pieceStart !== spanEnd; count++) {
      this.findEnd(next);
      if (!isSliver(next)) break;
      next.pieceStart = next.pieceEnd;
    }
    return next.pieceStart;
  }

  /** Whether the equations go through a time without a jump. */
  isSmoothAt(parameters: Float64Array, time: number): boolean {
    const margin = 2 * sliverAt(time);
    const around = { parameters, pieceStart: time - margin, pieceEnd: NaN, spanEnd: time + margin };
    this.findEnd(around);
    return around.pieceEnd === around.spanEnd;
  }

  /** Sets `pieceEnd` for the piece that begins at `pieceStart`. */
  findEnd(piece: Piece): void {
    this.#endAtBreakpoint(piece);
    if (this.job.events) this.#endAtEvent(piece);
    this.switches.cutShort(piece);
  }

  #endAtEvent(piece: Piece): void {
    const after = sameTimeUpTo(piece.pieceStart);
    for (const timetable of this.timetables) {
      const time = timetable.next(piece.parameters, after);
      if (time < piece.pieceEnd) piece.pieceEnd = time;
    }
    for (const { time } of readWaiting(this.job.events?.waitingRoom, piece.parameters))
      if (time > after && time < piece.pieceEnd) piece.pieceEnd = time;
  }

  #endAtBreakpoint(piece: Piece): void {
    const { breakpoints } = this.job;
    const { pieceStart, spanEnd } = piece;
    // One at the piece's start is behind it.
    let next = countUpTo(breakpoints, pieceStart);
    if (spanEnd > pieceStart) {
      piece.pieceEnd = next < breakpoints.length ? Math.min(breakpoints[next], spanEnd) : spanEnd;
    } else {
      while (next > 0 && breakpoints[next - 1] === pieceStart) next--;
      piece.pieceEnd = next > 0 ? Math.max(breakpoints[next - 1], spanEnd) : spanEnd;
    }
  }
}
