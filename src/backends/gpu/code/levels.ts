// Shares tasks out among the hands of a crew, in levels. The hands wait for each other after every
// level. So a task may need those of earlier levels, and those that its own hand has just done.
import { KERNEL_SHAPE } from "../../../tuning/gpu.js";

export interface Tasks {
  readonly count: number;
  /** In operations. */
  costOf(task: number): number;
  /** The tasks whose results it reads. They have lower numbers. */
  needsOf(task: number): readonly number[];
}

/** What one hand does in one level is a share. They lie level by level, and then hand by hand. */
export type Shares = readonly (readonly number[])[];

/** The most operations in a task. A longer sum is cut, so that others can work beside it. */
export function longestTask(hands: number): number {
  return hands === 1 ? Infinity : KERNEL_SHAPE.longestShare;
}

/** The ranges, none longer than a task may be, that make up a range. There is at least one. */
export function cutRange(first: number, end: number, hands: number): [number, number][] {
  const ranges: [number, number][] = [];
  let next = first;
  do {
    const stop = Math.min(next + longestTask(hands), end);
    ranges.push([next, stop]);
    next = stop;
  } while (next < end);
  return ranges;
}

/** The tasks, with those first that the longest chain of work waits for. */
function mostUrgentFirst(tasks: Tasks): Uint32Array {
  const workFrom = new Float64Array(tasks.count);
  for (let task = tasks.count - 1; task >= 0; task--) {
    workFrom[task] += tasks.costOf(task);
    for (const need of tasks.needsOf(task))
      workFrom[need] = Math.max(workFrom[need], workFrom[task]);
  }
  return Uint32Array.from(workFrom.keys()).sort((a, b) => workFrom[b] - workFrom[a] || a - b);
}

class Levels {
  readonly shares: number[][] = [];
  private readonly costs: number[] = [];
  /** For each level, the share that has least to do. */
  private readonly lightest: number[] = [];
  /** For each cost, a level before which none has room for it. That keeps searches short. */
  private readonly firstOpen: number[] = [];

  constructor(private readonly hands: number) {}

  levelOf(share: number): number {
    return Math.floor(share / this.hands);
  }

  hasRoom(share: number, cost: number): boolean {
    return this.costs[share] === 0 || this.costs[share] + cost <= longestTask(this.hands);
  }

  /** The lightest share of the first level, from this one on, that has room. */
  shareWithRoom(firstLevel: number, cost: number): number {
    const firstOpen = this.#levelWithRoom(this.firstOpen[cost] ?? 0, cost);
    this.firstOpen[cost] = firstOpen;
    return this.lightest[this.#levelWithRoom(Math.max(firstLevel, firstOpen), cost)];
  }

  add(share: number, task: number, cost: number): void {
    const { costs, hands, lightest } = this;
    this.shares[share].push(task);
    costs[share] += cost;
    const level = this.levelOf(share);
    for (let other = level * hands; other < (level + 1) * hands; other++) {
      if (costs[other] < costs[lightest[level]]) lightest[level] = other;
    }
  }

  #levelWithRoom(firstLevel: number, cost: number): number {
    for (let level = firstLevel; ; level++) {
      if (level === this.lightest.length) this.#addLevel();
      if (this.hasRoom(this.lightest[level], cost)) return level;
    }
  }

  #addLevel(): void {
    this.lightest.push(this.shares.length);
    for (let hand = 0; hand < this.hands; hand++) {
      this.shares.push([]);
      this.costs.push(0);
    }
  }
}

/** A single hand does the tasks in their order, in one level. */
export function sharesOf(tasks: Tasks, hands: number): Shares {
  if (hands === 1) return [Array.from({ length: tasks.count }, (_, task) => task)];

  const levels = new Levels(hands);
  const shareOf = new Uint32Array(tasks.count);

  function placeFor(task: number, cost: number): number {
    const needed = tasks.needsOf(task).map((need) => shareOf[need]);
    if (needed.length === 0) return levels.shareWithRoom(0, cost);
    const latest = Math.max(...needed);
    const level = levels.levelOf(latest);
    const canFollow = needed.every((share) => share === latest || levels.levelOf(share) < level);
    if (canFollow && levels.hasRoom(latest, cost)) return latest;
    return levels.shareWithRoom(level + 1, cost);
  }

  for (const task of mostUrgentFirst(tasks)) {
    const cost = tasks.costOf(task);
    shareOf[task] = placeFor(task, cost);
    levels.add(shareOf[task], task, cost);
  }
  return levels.shares;
}

/** Where each list begins when they are laid end to end. One more marks the end. */
export function startsOf(lists: readonly { readonly length: number }[]): Uint32Array {
  const starts = new Uint32Array(lists.length + 1);
  for (const [n, { length }] of lists.entries()) starts[n + 1] = starts[n] + length;
  return starts;
}
