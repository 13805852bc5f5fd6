import { label, type Place } from "./excerpt.js";

/** What a reader has to tell the user, each thing once. */
export class Remarks {
  /** What was passed over or read in a doubtful way, and could make the numbers wrong. */
  readonly warnings: Set<string>;
  /** What was passed over, but changes no number. */
  readonly omissions: Set<string>;
  /** What was supplied or put right. */
  readonly notes: Set<string>;

  constructor(earlier?: Remarks) {
    this.warnings = new Set(earlier?.warnings);
    this.omissions = new Set(earlier?.omissions);
    this.notes = new Set(earlier?.notes);
  }

  warn(place: Place, reason: string): void {
    this.warnings.add(`${label(place)}: ${reason}`);
  }

  omit(place: Place, reason: string): void {
    this.omissions.add(`${label(place)}: ${reason}`);
  }

  note(place: Place, text: string): void {
    this.notes.add(`${label(place)}: ${text}`);
  }
}
