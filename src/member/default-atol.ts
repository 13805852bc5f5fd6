// The absolute tolerances with which a member starts when the run gives none. From there the back
// ends raise each with the largest size that its state has had.
import type { Job } from "../job/job.js";
import { evaluatorOf } from "../model/expressions/program.js";
import { DEFAULT_ATOL, LEAST_ATOL } from "../tuning/accuracy.js";

/** Fills the derivatives at a time, a state and parameters. */
export type Derivatives = (t: number, y: Float64Array, p: Float64Array, out: Float64Array) => void;

/** A member, as far as setting it up needs it. */
export interface MemberStart {
  readonly index: number;
  readonly parameters: Float64Array;
  readonly spanStart: number;
  readonly spanEnd: number;
}

/** What a call of the user's function is taken to cost for each state, in operations. */
const FUNCTION_COST = 100;

/**
 * The factor by which a state's scale has changed its speed. A condition that it has shut leaves a
 * fixed share, which does not say how far the scale is past it, so that is taken to be far.
 */
function imbalanceOf(inflow: number, speed: number): number {
  const { shareWhenShut, shareWhenShutByState } = DEFAULT_ATOL;
  const isShut = speed < 2 * shareWhenShutByState * inflow;
  return Math.max(speed / inflow, inflow / speed, isShut ? 1 / shareWhenShut : 1);
}

/**
 * A state's scale is its initial size. One that starts at zero has none yet, and its first steps
 * cannot be right in relative terms. So its scale is estimated, from how fast the others can fill
 * it and how soon its own loss catches up, and then that of the states which it fills in turn.
 * The estimate is rough, and so only a minute share of it is used.
 */
export class DefaultAtol {
  /** The scales of the member in hand. 0 for a state that nothing seems to move. */
  readonly scales: Float64Array;
  private readonly derivatives: Derivatives;
  private readonly probes: readonly number[];
  private readonly mostEvaluations: number;
  /** The sizes of the derivatives at `scales`, and as they were before some states had one. */
  private readonly speeds: Float64Array;
  private readonly inflows: Float64Array;
  private readonly slopes: Float64Array;
  /** The largest value that events give each state, and what works that out. */
  private readonly jumps: Float64Array;
  private readonly measureJumps: Derivatives;
  private evaluations = 0;

  constructor(
    private readonly job: Job,
    private readonly userFunction: Derivatives | undefined,
  ) {
    const { magnitudes = [], states } = job;
    const readsTime = userFunction || magnitudes.some(({ op }) => op === "time");
    const cost = userFunction ? FUNCTION_COST * states : magnitudes.length;
    this.probes = readsTime ? DEFAULT_ATOL.probes : [0];
    this.mostEvaluations = DEFAULT_ATOL.mostWork / cost;
    this.scales = new Float64Array(states);
    this.speeds = new Float64Array(states);
    this.inflows = new Float64Array(states);
    this.slopes = new Float64Array(states);
    this.jumps = new Float64Array(states);
    this.measureJumps = evaluatorOf(job.events?.sizes ?? []);
    // The user's function gets copies, so that nothing that it writes can change the member.
    this.derivatives = userFunction
      ? (t, y, p, out) => userFunction(t, y.slice(), p.slice(), out.fill(0))
      : evaluatorOf(magnitudes);
  }

  fill(atol: Float64Array, member: MemberStart, y: Float64Array): void {
    const { scales } = this;
    const { rtol } = this.job;
    const { shareOfScale, shareOfEstimate, leastShareOfEstimate } = DEFAULT_ATOL;
    scales.set(y);
    if (y.includes(0)) this.#estimateScales(member);
    const ofEstimate = Math.max(rtol * shareOfEstimate, leastShareOfEstimate);
    for (let i = 0; i < y.length; i++) {
      scales[i] = Math.abs(scales[i]);
      const share = y[i] === 0 ? ofEstimate : rtol * shareOfScale;
      atol[i] = Math.max(share * scales[i], LEAST_ATOL.f64);
    }
  }

  #estimateScales(member: MemberStart): void {
    this.evaluations = 0;
    this.#fillByEvents(member);
    this.#measureSpeeds(member);
    const horizon = this.#horizonOf(member);
    while (this.evaluations < this.mostEvaluations) {
      const filled = this.#fillNext(horizon);
      if (filled.length === 0 && this.#fillByEvents(member)) {
        this.#measureSpeeds(member);
        continue;
      }
      // A function's conditions cannot be opened, so it may yet move any state.
      if (filled.length === 0) return this.userFunction && this.#guessTheRest();
      this.#balanceLosses(member, filled);
    }
    this.#guessTheRest();
  }

  /**
   * How long a state is taken to be filled. Its source may last for the whole span, or only for as
   * long as the fastest state takes to turn over. Their geometric mean errs least either way.
   */
  #horizonOf({ spanStart, spanEnd }: MemberStart): number {
    const { scales, speeds } = this;
    const span = Math.abs(spanEnd - spanStart);
    let fastest = span;
    for (let i = 0; i < scales.length; i++)
      if (scales[i] !== 0) fastest = Math.min(fastest, Math.abs(scales[i]) / speeds[i]);
    return Math.sqrt(fastest) * Math.sqrt(span);
  }

  /** Gives a scale to the states that have none and get a value from an event. False if none. */
  #fillByEvents({ spanEnd, parameters }: MemberStart): boolean {
    const { scales, jumps, job } = this;
    if (!job.events) return false;
    this.measureJumps(spanEnd, scales, parameters, jumps);
    const filled = [...jumps.keys()].filter(
      (i) => scales[i] === 0 && jumps[i] > 0 && jumps[i] < Infinity,
    );
    for (const i of filled) scales[i] = jumps[i];
    return filled.length > 0;
  }

  /** Gives a scale to the states that have none and are now moved. Lists them. */
  #fillNext(horizon: number): number[] {
    const { scales, speeds, inflows } = this;
    const filled: number[] = [];
    for (let i = 0; i < scales.length; i++) {
      const scale = speeds[i] * horizon;
      if (scales[i] !== 0 || !(scale > 0 && scale < Infinity)) continue;
      scales[i] = scale;
      inflows[i] = speeds[i];
      filled.push(i);
    }
    return filled;
  }

  /**
   * Lowers their scales until they neither bring losses that dwarf what fills them, nor shut that
   * off.
   */
  #balanceLosses(member: MemberStart, filled: readonly number[]): void {
    const { scales, speeds, inflows } = this;
    this.#measureSpeeds(member);
    let open = filled;
    for (let round = 0; round < DEFAULT_ATOL.mostRounds; round++) {
      const lowered = open.flatMap((state) => {
        const imbalance = imbalanceOf(inflows[state], speeds[state]);
        if (!(imbalance > DEFAULT_ATOL.mostImbalance)) return [];
        const before = { state, scale: scales[state], speed: speeds[state] };
        // The root is exact for a loss of second order, and halves the gap for one of first.
        scales[state] /= Math.sqrt(Math.min(imbalance, 1 / DEFAULT_ATOL.shareWhenShut ** 2));
        return before;
      });
      if (lowered.length === 0) return;
      this.#measureSpeeds(member);
      open = lowered.flatMap(({ state, scale, speed }) => {
        // A speed that stays high is no loss of its own: another new state is filling it.
        const isInflow = speed > inflows[state] && speeds[state] > speed / 2;
        if (isInflow) scales[state] = scale;
        return isInflow ? [] : state;
      });
    }
  }

  /** The states that are left get the smallest scale of any. */
  #guessTheRest(): void {
    const { scales } = this;
    let smallest = Infinity;
    for (const scale of scales) if (scale !== 0) smallest = Math.min(smallest, Math.abs(scale));
    for (let i = 0; i < scales.length; i++) scales[i] ||= smallest < Infinity ? smallest : 1;
  }

  #measureSpeeds({ spanStart, spanEnd, parameters }: MemberStart): void {
    const { slopes, speeds } = this;
    speeds.fill(0);
    for (const share of this.probes) {
      this.derivatives(spanStart + share * (spanEnd - spanStart), this.scales, parameters, slopes);
      this.evaluations++;
      for (let i = 0; i < slopes.length; i++) {
        const speed = Math.abs(slopes[i]);
        if (speed > speeds[i] && speed < Infinity) speeds[i] = speed;
      }
    }
  }
}
