import { nextSwitch } from "../model/system/switches.js";
import type { Job } from "../job/job.js";
import type { MemberState } from "../step/member-state.js";

const MOST_REMEMBERED = 100_000;

const asNumber = new Float64Array(1);
const asBits = new Int32Array(asNumber.buffer);

/** A member, as far as its pieces need it. */
type Stretch = Pick<MemberState, "parameters" | "pieceStart" | "pieceEnd" | "spanEnd">;

/** Finds where a member's smooth pieces end: at a given breakpoint, at a switch in its equations, or at the end of its span. */
export class Pieces {
  /** The parameters that the switches read, with the values that `found` holds for. */
  private readonly relevant: { readonly index: number; value: number }[];
  /** A hash of the start → [start, limit, end], since a fraction would be allocated to be a key. Most ensembles switch at the same times in every member. */
  private readonly found = new Map<number, Float64Array>();

  constructor(private readonly job: Job) {
    this.relevant = job.switches
      .filter(({ op }) => op === "parameter")
      .map(({ value }) => ({ index: value, value: NaN }));
  }

  /** Sets `pieceEnd` for the piece that begins at `pieceStart`. */
  findEnd(stretch: Stretch): void {
    this.endAtBreakpoint(stretch);
    if (this.job.switches.length === 0) return;
    const { parameters, pieceStart: start, pieceEnd: limit } = stretch;
    for (const parameter of this.relevant) {
      if (parameter.value !== parameters[parameter.index]) this.found.clear();
      parameter.value = parameters[parameter.index];
    }
    asNumber[0] = start;
    const key = (Math.imul(asBits[0], 0x2c1b3c6d) ^ asBits[1]) & 0x3fffffff;
    let known = this.found.get(key);
    if (!known || known[0] !== start || known[1] !== limit) {
      if (this.found.size >= MOST_REMEMBERED) this.found.clear();
      this.found.set(
        key,
        (known = Float64Array.of(
          start,
          limit,
          nextSwitch(this.job.switches, parameters, start, limit),
        )),
      );
    }
    stretch.pieceEnd = known[2];
  }

  /** Whether the equations go through a time without a jump. */
  isSmoothAt(parameters: Float64Array, time: number): boolean {
    const margin = 8 * Number.EPSILON * Math.abs(time) || 1e-300;
    const around = { parameters, pieceStart: time - margin, pieceEnd: NaN, spanEnd: time + margin };
    this.findEnd(around);
    return around.pieceEnd === around.spanEnd;
  }

  private endAtBreakpoint(stretch: Stretch): void {
    const { breakpoints } = this.job;
    const { pieceStart: start, spanEnd } = stretch;
    const forward = spanEnd > start;
    let low = 0;
    for (let high = breakpoints.length; low < high;) {
      const middle = (low + high) >> 1;
      if (forward ? breakpoints[middle] <= start : breakpoints[middle] < start) low = middle + 1;
      else high = middle;
    }
    if (forward)
      stretch.pieceEnd = low < breakpoints.length ? Math.min(breakpoints[low], spanEnd) : spanEnd;
    else stretch.pieceEnd = low > 0 ? Math.max(breakpoints[low - 1], spanEnd) : spanEnd;
  }
}
