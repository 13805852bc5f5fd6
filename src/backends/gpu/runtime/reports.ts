import { packedIntegers } from "../../../model/packed.js";
import { Report, TERM, type Breach, type Ending } from "../../interface.js";
import type { StreakReport } from "../../streaks.js";
import type { Layout } from "../code/layout.js";
import * as format from "../code/round-format.js";

// As constants of this module, the engine folds them into the code.
const { COUNTS, REPORT, STATUS, STREAK, SUBJECT, WATCHED } = format;

/**
 * The last reports of every batch, as they were read back. They are in common, so that a slot can
 * go on in another batch before its report is read.
 */
export class Reports {
  private readonly words: Uint32Array;
  private readonly numbers: Float32Array;
  private readonly watched: Float32Array;
  private readonly streakWords: Uint32Array;
  private readonly streakNumbers: Float32Array;
  /** The position of each slot's report. */
  private readonly positions: number[];
  private readonly report = new Report();

  constructor(
    slots: number,
    private readonly layout: Layout,
    hasStreaks: boolean,
  ) {
    this.words = new Uint32Array(slots * REPORT.end);
    this.numbers = new Float32Array(this.words.buffer);
    this.watched = new Float32Array(slots * layout.watchedWords);
    this.streakWords = new Uint32Array(hasStreaks ? slots * STREAK.end : 0);
    this.streakNumbers = new Float32Array(this.streakWords.buffer);
    this.positions = packedIntegers(slots);
  }

  /** Notes the position at which a slot's next report will be stored. */
  expect(slot: number, position: number): void {
    this.positions[slot] = position;
  }

  /** Takes a run of reports, with their watched states and any streaks, from one position on. */
  store(position: number, words: Uint32Array, watched: Float32Array, streaks: Uint32Array): void {
    this.words.set(words, position * REPORT.end);
    this.watched.set(watched, position * this.layout.watchedWords);
    if (streaks.length > 0) this.streakWords.set(streaks, position * STREAK.end);
  }

  readStreak(slot: number, streak: StreakReport): void {
    const { streakWords: words, streakNumbers: numbers } = this;
    const at = this.positions[slot] * STREAK.end;
    streak.attempts = words[at + STREAK.attempts];
    if (streak.attempts === 0) return;
    for (let scheme = 0; scheme < this.layout.schemeCount; scheme++) {
      const counts = words[at + STREAK.work + scheme];
      const work = streak.work[scheme];
      work.attempts = counts & COUNTS.mask;
      work.unconverged = (counts >>> COUNTS.unconvergedShift) & COUNTS.mask;
      work.sweeps = counts >>> COUNTS.sweepsShift;
    }
    const subject = words[at + STREAK.subject];
    streak.schemeIndex = (subject >> SUBJECT.schemeShift) & SUBJECT.schemeMask;
    streak.historyIndex = (subject >> SUBJECT.historyShift) & SUBJECT.schemeMask;
    streak.accepted = words[at + STREAK.accepted];
    streak.saved = words[at + STREAK.saved];
    streak.travelled = numbers[at + STREAK.travelled] + numbers[at + STREAK.travelled + 1];
    streak.worstError = numbers[at + STREAK.worstError];
    streak.h = numbers[at + STREAK.h] + numbers[at + STREAK.h + 1];
    streak.endsPiece = words[at + STREAK.endsPiece] !== 0;
    streak.historyH = numbers[at + STREAK.historyH] + numbers[at + STREAK.historyH + 1];
    streak.trendError = numbers[at + STREAK.trendError];
    streak.roundingError = numbers[at + STREAK.roundingError];
    streak.rejectionsInRow = words[at + STREAK.rejectionsInRow];
  }

  /** Copies the watched states' terms, in the order of TERM. */
  readWatched(slot: number, degree: number, terms: Float64Array): void {
    const { watched } = this;
    const { watched: count, watchedWords, realWords } = this.layout;
    for (let i = 0; i < count; i++) {
      const first = this.positions[slot] * watchedWords + (i * watchedWords) / count;
      const state = first + WATCHED.state;
      terms[TERM.state * count + i] = watched[state] + watched[state + 1];
      terms[TERM.atol * count + i] = watched[first + WATCHED.atol];
      for (let j = 0; j < degree; j++) {
        const at = first + WATCHED.differences + j * realWords;
        const lowWord = realWords === 2 ? watched[at + 1] : 0;
        terms[(TERM.differences + j) * count + i] = watched[at] + lowWord;
      }
    }
  }

  /** The object is reused. */
  of(slot: number): Report {
    const { report, words, numbers } = this;
    const at = this.positions[slot] * REPORT.end;
    const status = words[at + REPORT.status];
    report.ending = (status & STATUS.mask) as Ending;
    report.breach = ((status >> STATUS.breachShift) & STATUS.mask) as Breach;
    report.sweeps = status >> STATUS.sweepsShift;
    report.rate = numbers[at + REPORT.rate];
    report.error = numbers[at + REPORT.error];
    report.highDifference = numbers[at + REPORT.highDifference];
    report.lowDifference = numbers[at + REPORT.lowDifference];
    report.speed = numbers[at + REPORT.speed];
    report.startStiffness = numbers[at + REPORT.startStiffness];
    report.pivotGrowth = numbers[at + REPORT.pivotGrowth];
    report.pivotCancellation = numbers[at + REPORT.pivotCancellation];
    report.roundingError = numbers[at + REPORT.roundingError];
    return report;
  }
}
