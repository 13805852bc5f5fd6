import { TERM, type Batch } from "../backends/interface.js";
import type { Job } from "../job/job.js";
import { highestOrderOf, type Rung } from "../job/rung.js";
import type { MemberState } from "../member/state.js";
import type { Scheme } from "../method/scheme.js";
import type { Patience } from "../model/expressions/first-change.js";
import { Ranges, type RangeEvaluator } from "../model/expressions/interval.js";
import { StepPolynomial } from "../timeline/step-polynomial.js";
import { setStepTimes } from "../timeline/step-times.js";

/** A search runs at every step that comes near a border, so it soon makes do with samples. */
export const PATIENCE: Patience = { bisections: 100, firstResolution: 1e-6, coarsening: 100 };

/** The nodes that lie in the step itself, from its start to its end. */
function nodesOf({ points, advance }: Scheme): number[] {
  return [...new Set(points)].filter((x) => x >= -advance).reverse();
}

/**
 * A step that has passed the error control and is not accepted yet. Expressions in the watched
 * states are evaluated on its polynomial, whose variable x runs from `start` to 0.
 */
export class Trial {
  readonly step: StepPolynomial;
  nodes: readonly number[] = [];
  private readonly nodesByScheme: readonly (readonly number[])[];
  private readonly y: Ranges;
  private member!: MemberState;
  /** The stretch that `y` is for. Most evaluations are over the whole step. */
  private enclosedFrom = NaN;
  private enclosedTo = NaN;

  constructor(
    private readonly job: Job,
    rung: Rung,
  ) {
    this.step = new StepPolynomial(rung.schemes[0], job.borders.states, highestOrderOf(rung));
    this.nodesByScheme = rung.schemes.map(nodesOf);
    this.y = new Ranges(job.states);
  }

  get start(): number {
    return this.nodes[0];
  }

  /** Whether it is the first step of its piece. */
  get isFirst(): boolean {
    return this.member.elapsed === 0;
  }

  /** Takes up the member's last attempt. */
  open(member: MemberState, batch: Batch): void {
    const { step } = this;
    const { scheme } = member;
    batch.readWatched(member.slot, scheme.order, step.terms);
    setStepTimes(member);
    step.scheme = scheme;
    step.h = member.spacing;
    this.nodes = this.nodesByScheme[scheme.index];
    this.member = member;
    this.enclosedFrom = NaN;
  }

  /** The share of the step that lies before x. */
  shareAt(x: number): number {
    return 1 - x / this.start;
  }

  whole(expressions: RangeEvaluator): Ranges {
    return this.over(expressions, this.start, 0);
  }

  /** The values at one place. They last until the next evaluation of those expressions. */
  at(expressions: RangeEvaluator, x: number): number[] {
    return this.over(expressions, x, x).low;
  }

  over(expressions: RangeEvaluator, a: number, b: number): Ranges {
    if (a !== this.enclosedFrom || b !== this.enclosedTo) this.step.enclose(a, b, this.y);
    this.enclosedFrom = a;
    this.enclosedTo = b;
    return expressions.evaluate(this.#timeAt(a), this.#timeAt(b), this.member.parameters, this.y);
  }

  /** The ranges at one place, with each state free to move by so many of its tolerances. */
  around(expressions: RangeEvaluator, x: number, tolerances: number, rtol = this.job.rtol): Ranges {
    const { y, step } = this;
    const { sampled, terms } = step;
    step.enclose(x, x, y);
    this.enclosedFrom = NaN;
    for (let i = 0; i < sampled.length; i++) {
      const value = y.low[sampled[i]];
      const atol = terms[TERM.atol * sampled.length + i];
      const room = tolerances * (atol + rtol * Math.abs(value));
      y.set(sampled[i], value - room, value + room);
    }
    const time = this.#timeAt(x);
    return expressions.evaluate(time, time, this.member.parameters, y);
  }

  /** These times stay inside the piece, as those of the stages do. */
  #timeAt(x: number): number {
    const { from, to } = this.member;
    return x === this.start ? from : to + (x / this.start) * (from - to);
  }
}
