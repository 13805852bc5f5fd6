import type { Inputs } from "../../job/inputs.js";
import type { Outcome } from "../../job/outcome.js";
import type { Results } from "../../job/results.js";
import type { Table } from "../place.js";
import type { Queue, Supply } from "../queue.js";
import type { Run } from "../run.js";
import { Bell } from "../waiting.js";

/** One run's members for a rung. */
export interface Feed {
  readonly run: Run;
  readonly queue: Queue;
  /** The table's row of the run's member 0. */
  readonly firstRow: number;
}

interface OpenFeed extends Feed {
  unfinished: number;
  readonly onFinished: () => void;
}

/** The queues of several runs as one, whose members are the rows of their table. */
export class JointQueue implements Supply {
  readonly inputs: Inputs;
  readonly results: Results;
  waiting = 0;
  /** The members that wait, and those in slots. */
  unfinished = 0;
  /** It rings when members arrive, and when slots may have become free. */
  readonly bell = new Bell();
  private readonly rowsInPlace: number;
  private readonly byPlace: (OpenFeed | undefined)[] = [];
  /** Those with members waiting. The earliest go first, since chunks are delivered in order. */
  private readonly line: OpenFeed[] = [];

  constructor({ inputs, results, rowsInPlace }: Table) {
    this.inputs = inputs;
    this.results = results;
    this.rowsInPlace = rowsInPlace;
  }

  /** The queue must have members waiting. `onFinished` is called when they all have outcomes. */
  add(feed: Feed, onFinished: () => void): void {
    const open = { ...feed, unfinished: feed.queue.waiting, onFinished };
    this.byPlace[this.#placeOf(feed.firstRow)] = open;
    this.line.push(open);
    this.line.sort((a, b) => a.run.settings.firstMember - b.run.settings.firstMember);
    this.waiting += open.unfinished;
    this.unfinished += open.unfinished;
    this.bell.ring();
  }

  take(): number {
    const { queue, firstRow } = this.line[0];
    if (queue.waiting === 1) this.line.shift();
    this.waiting--;
    return firstRow + queue.take();
  }

  finish(row: number, outcome: Outcome): void {
    const place = this.#placeOf(row);
    const feed = this.byPlace[place] as OpenFeed;
    feed.queue.finish(row - feed.firstRow, outcome);
    this.unfinished--;
    feed.unfinished--;
    if (feed.unfinished > 0) return;
    this.byPlace[place] = undefined;
    feed.onFinished();
  }

  /** Has each run report. They divide the progress under way by their members in slots. */
  reportProgress(underWay: number): void {
    const each = underWay / (this.unfinished - this.waiting) || 0;
    for (const feed of this.byPlace) {
      if (!feed) continue;
      const { run, queue, unfinished } = feed;
      run.reportProgress(queue.succeeded, each * (unfinished - queue.waiting));
    }
  }

  #placeOf(row: number): number {
    return Math.floor(row / this.rowsInPlace);
  }
}
