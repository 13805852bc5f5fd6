import { Report, type Ending } from "../../interface.js";
import { REPORT } from "../code/round-format.js";

/**
 * The last reports of every batch, as they were read back. They are in common, so that a slot can
 * go on in another batch before its report is read.
 */
export class Reports {
  private readonly words: Uint32Array;
  private readonly numbers: Float32Array;
  /** The first word of each slot's report. */
  private readonly wordOfSlot: Int32Array;
  private readonly report = new Report();

  constructor(slots: number) {
    this.words = new Uint32Array(slots * REPORT.end);
    this.numbers = new Float32Array(this.words.buffer);
    this.wordOfSlot = new Int32Array(slots);
  }

  /** Notes the position at which a slot's next report will be stored. */
  expect(slot: number, position: number): void {
    this.wordOfSlot[slot] = position * REPORT.end;
  }

  /** Takes a run of reports, from one position on. */
  store(position: number, words: Uint32Array): void {
    this.words.set(words, position * REPORT.end);
  }

  /** The object is reused. */
  of(slot: number): Report {
    const { report, words, numbers } = this;
    const at = this.wordOfSlot[slot];
    report.ending = words[at + REPORT.ending] as Ending;
    report.sweeps = words[at + REPORT.sweeps];
    report.rate = numbers[at + REPORT.rate];
    report.error = numbers[at + REPORT.error];
    report.highDifference = numbers[at + REPORT.highDifference];
    report.lowDifference = numbers[at + REPORT.lowDifference];
    report.startSpeed = numbers[at + REPORT.startSpeed];
    report.startStiffness = numbers[at + REPORT.startStiffness];
    report.pivotGrowth = numbers[at + REPORT.pivotGrowth];
    report.pivotCancellation = numbers[at + REPORT.pivotCancellation];
    report.roundingError = numbers[at + REPORT.roundingError];
    return report;
  }
}
