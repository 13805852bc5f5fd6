// The firings that wait for their delays. They lie among a member's modes, in the order of their
// triggers.
import { WAITING_MODE, type WaitingRoom } from "../model/safeguards/event-modes.js";

/** An event that has been triggered, and has yet to fire. */
export interface Triggered {
  readonly event: number;
  readonly time: number;
  /** The values that it keeps from its trigger. */
  readonly kept: Float64Array;
}

export function readWaiting(room: WaitingRoom | undefined, parameters: Float64Array): Triggered[] {
  if (!room) return [];
  const { first, width } = room;
  return Array.from({ length: parameters[first] }, (_, n) => {
    const at = first + 1 + n * width;
    return {
      event: parameters[at + WAITING_MODE.event],
      time: parameters[at + WAITING_MODE.time],
      kept: parameters.slice(at + WAITING_MODE.kept, at + width),
    };
  });
}

/** There must be room for them. */
export function writeWaiting(
  { first, width }: WaitingRoom,
  parameters: Float64Array,
  waiting: readonly Triggered[],
): void {
  parameters[first] = waiting.length;
  for (const [n, { event, time, kept }] of waiting.entries()) {
    const at = first + 1 + n * width;
    parameters[at + WAITING_MODE.event] = event;
    parameters[at + WAITING_MODE.time] = time;
    parameters.set(kept, at + WAITING_MODE.kept);
  }
}
