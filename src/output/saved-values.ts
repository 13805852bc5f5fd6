import type { Batch } from "../backends/interface.js";
import type { Results } from "../job/results.js";
import type { Job } from "../job/job.js";
import type { MemberState } from "../step/member-state.js";

/** Turns a member's steps into its saved values. Saved times never change a step: they are read off its polynomial. */
export interface Recorder {
  /** Opens a new member's account, from its initial state. */
  begin(track: MemberState, y: Float64Array, block: Results): void;
  /** Takes care of the times that the member has passed. False if it must wait a round before it goes on. */
  record(track: MemberState, block: Results, batch: Batch): boolean;
  /** Whether the recorder needs nothing more from the slot. */
  isDone(slot: number): boolean;
}

/** The position in `saveTimes` of a member's n-th saved time, in the order in which it passes them. */
export function saveIndex({ savePlaces }: Job, direction: number, n: number): number {
  return direction > 0 ? n : savePlaces.length - 1 - n;
}

/** Leaves in `track.behind` how long ago the member passed its next saved time. False if it has not, or has none left. */
export function hasPassedSave(job: Job, track: MemberState): boolean {
  if (track.saved === job.savePlaces.length) return false;
  const { direction } = track;
  const time = job.saveTimes
    ? job.saveTimes[saveIndex(job, direction, track.saved)]
    : track.spanEnd;
  track.behind =
    track.elapsed === track.pieceLength
      ? direction * (track.pieceEnd - time)
      : track.elapsed - direction * (time - track.pieceStart);
  return track.behind >= 0;
}

/** Where a member's n-th saved time lies in the values of a block. */
export function offsetOfSave(job: Job, { member, direction }: MemberState, n: number): number {
  return (
    (member * job.savePlaces.length + job.savePlaces[saveIndex(job, direction, n)]) *
    job.outputs.names.length
  );
}

/** For outputs that are states: the back end interpolates them, and writes them where they belong. */
export class StateRecorder implements Recorder {
  constructor(private readonly job: Job) {}

  begin(track: MemberState, y: Float64Array, { values, width }: Results): void {
    const { sampled } = this.job.outputs;
    // Results that stay on the device get their initial state from there, once it is loaded.
    for (; width > 0 && hasPassedSave(this.job, track); track.saved++) {
      const offset = offsetOfSave(this.job, track, track.saved);
      for (let i = 0; i < sampled.length; i++) values[offset + i] = y[sampled[i]];
    }
  }

  record(track: MemberState, { values }: Results, batch: Batch): boolean {
    for (; hasPassedSave(this.job, track); track.saved++) {
      track.outputAt = track.elapsed === 0 ? 0 : -track.behind / Math.abs(track.historyH);
      if (
        track.loading ||
        !batch.output(track.slot, track, values, offsetOfSave(this.job, track, track.saved))
      )
        return false;
    }
    return true;
  }

  isDone(): boolean {
    return true;
  }
}
