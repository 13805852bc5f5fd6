// Looks inside each step that has passed the error control, for what that control cannot see.
import type { Batch } from "../backends/interface.js";
import type { Job } from "../job/job.js";
import { Outcome } from "../job/outcome.js";
import type { Rung } from "../job/rung.js";
import type { MemberState } from "../member/state.js";
import { locatesEvents } from "../model/safeguards/borders.js";
import { SHORTEST_STEP } from "../timeline/resolution.js";
import { CONDITIONS, EVENTS, FEATURES, STRICTNESS } from "../tuning/safeguards.js";
import { Conditions } from "./conditions.js";
import { Events } from "./events.js";
import { Features } from "./features.js";
import { Kinks } from "./kinks.js";
import { Singularities } from "./singularities.js";
import { Strictness } from "./strictness.js";
import { TableLimits } from "./table-limits.js";
import { TimeFeatures } from "./time-features.js";
import { Trial } from "./trial.js";

/** What is to become of a step. Where a share of it is meant, that is `Watch.share`. */
export const Verdict = {
  Accept: 0,
  /** Try that share of it instead. */
  Shorten: 1,
  /** Accept that share of it, and end the piece there. It may be none at all. */
  Cut: 2,
  /** The equations change within the rounding of this arithmetic. */
  NeedsDigits: 3,
} as const;
export type Verdict = (typeof Verdict)[keyof typeof Verdict];

export class Watch {
  share = NaN;
  /** None for a model that has none, and with a fixed step, which nothing may cut. */
  readonly conditions: Conditions | undefined;
  readonly events: Events | undefined;
  readonly watchesStates: boolean;
  private readonly trial: Trial;
  private readonly singularities: Singularities;
  private readonly kinks: Kinks;
  private readonly features: Features;
  private readonly timeFeatures: readonly TimeFeatures[];
  private readonly strictness: Strictness;
  private readonly tableLimits: TableLimits;
  private readonly isFixed: boolean;
  private readonly aims: boolean;
  /** Where the step in hand is cut, if it is. */
  private crossing: number | undefined;

  constructor(job: Job, rung: Rung, slots: number) {
    const { borders } = job;
    const trial = new Trial(job, rung);
    this.trial = trial;
    this.isFixed = job.fixedStep !== undefined;
    this.aims = locatesEvents(borders);
    this.watchesStates = borders.states.length > 0;
    const locks = borders.conditions.each.length > 0 && !this.isFixed;
    this.conditions = locks ? new Conditions(job, trial, slots) : undefined;
    this.events = job.events && new Events(job, job.events, rung, this.conditions, slots);
    this.singularities = new Singularities(borders, trial, job.slack);
    this.tableLimits = new TableLimits(borders, trial);
    this.kinks = new Kinks(borders.kinks, trial);
    this.features = new Features(borders.features, trial);
    this.timeFeatures = borders.timeFeatures.map(
      (program) => new TimeFeatures(job, program, trial),
    );
    this.strictness = new Strictness(
      job,
      rung,
      trial,
      this.singularities.divisors,
      this.features.distances,
    );
  }

  startPiece(member: MemberState): void {
    this.tableLimits.checkPiece(member);
    member.hasNarrowFeature = false;
    if (this.isFixed) return;
    for (const features of this.timeFeatures)
      member.hasNarrowFeature ||= features.canHideIn(member);
  }

  /** Whether the member's steps need `inspect`. */
  looksInto(member: MemberState): boolean {
    return this.watchesStates || member.hasNarrowFeature;
  }

  inspect(member: MemberState, batch: Batch): Verdict {
    const { trial } = this;
    trial.open(member, batch);
    this.crossing = this.conditions?.firstChange(member);
    const end = this.crossing ?? 0;

    const obstacle = this.singularities.find(member, this.crossing);
    if (obstacle) {
      member.obstacle = obstacle.outcome;
      member.culprit = obstacle.name;
      return this.#shorten(trial.shareAt(obstacle.x) / 2);
    }
    if (this.isFixed) return Verdict.Accept;

    const hidden = trial.shareAt(this.#firstHiddenPlace(member));
    if (hidden < trial.shareAt(end) && this.#resolves(member, hidden))
      return this.#shorten(Math.min(hidden, FEATURES.longestAim));

    const used = member.strictness;
    member.strictness = this.strictness.needed(this.conditions?.slides(member) ?? false);
    if (member.strictness < this.strictness.attainable) return Verdict.NeedsDigits;
    if (member.strictness * STRICTNESS.factor < used) return this.#shorten(1);
    this.tableLimits.checkTrial(member, end);
    if (member.outcome !== Outcome.Running) return this.#shorten(1);
    const { changedEarly: wasEarly, isAimed } = member;
    member.changedEarly = false;
    member.isAimed = false;
    if (this.crossing !== undefined) {
      const verdict = this.#cutAt(member, trial.shareAt(end), wasEarly);
      return verdict === Verdict.Cut && this.aims && !isAimed ? this.#aim(member) : verdict;
    }
    this.singularities.raiseFloors(member);
    return Verdict.Accept;
  }

  /** Follows a verdict that has been carried out, and was not to shorten the step. */
  confirm(member: MemberState): void {
    if (this.crossing === undefined) this.conditions?.pass(member);
    else this.conditions?.cross(member, this.crossing);
  }

  #shorten(share: number): Verdict {
    this.share = share;
    return Verdict.Shorten;
  }

  #cutAt(member: MemberState, share: number, wasEarly: boolean): Verdict {
    const isEarly = share < CONDITIONS.earliestCut;
    // A change that keeps to the start of ever shorter steps is their rounding.
    const isAtStart =
      share < CONDITIONS.atStart || !this.#resolves(member, share) || (isEarly && wasEarly);
    member.changedEarly = isEarly && !isAtStart;
    if (member.changedEarly) return this.#shorten(2 * share);
    this.share = isAtStart ? 0 : share;
    return Verdict.Cut;
  }

  /** An event's time is far more exact from a step that ends just past it than from within one. */
  #aim(member: MemberState): Verdict {
    if (this.share === 0 || this.share >= EVENTS.nearEnd) return Verdict.Cut;
    member.isAimed = true;
    return this.#shorten(this.share * EVENTS.aimPast);
  }

  /** Whether a step of this share of the one in hand could be told from none. */
  #resolves({ length, elapsed }: MemberState, share: number): boolean {
    return share * length > 2 * SHORTEST_STEP * elapsed;
  }

  /** Infinity if nothing hides between the nodes. */
  #firstHiddenPlace(member: MemberState): number {
    const ofStates = this.features.hiddenPlace() ?? Infinity;
    let first = Math.min(this.kinks.hiddenPlace() ?? Infinity, ofStates);
    if (!member.hasNarrowFeature) return first;
    for (const { features } of this.timeFeatures)
      first = Math.min(first, features.hiddenPlace() ?? Infinity);
    return first;
  }
}
