// A profile in words and cells.
import { formatCount, plural } from "../uq/wording.js";
import { secondsOf, type KernelTime, type Part, type Profile } from "./profile.js";
import { rateOf } from "./timing.js";
import { describeEndings, rounded } from "./wording.js";

/** A clock with a longer tick than this, in seconds, is too coarse for one short kernel. */
const COARSE_TICK = 1e-5;

const milliseconds = (seconds: number): string => rounded(1000 * seconds);
const percent = (part: number, whole: number): string => `${Math.round((100 * part) / whole)}%`;
const nameOf = ({ name, variant }: KernelTime): string =>
  variant > 1 ? `${name} #${variant}` : name;

export function describeProfiledRun(profile: Profile): string {
  return (
    `a separate run of ${plural(profile.members, "member")} in ${rounded(profile.seconds)} s ` +
    `(${rounded(rateOf(profile))} a second), ended in ${describeEndings(profile)}`
  );
}

export const PART_HEADER = ["Part", "Calls", "Each, ms", "Total, ms", "Of the run"] as const;

export function partRows(profile: Profile): string[][] {
  const { kernels, controller, readbacks, otherSeconds } = profile;
  const row = (name: string, { calls, seconds }: Part): string[] => [
    name,
    calls > 0 ? formatCount(calls) : "-",
    calls > 0 ? ((1000 * seconds) / calls).toFixed(3) : "-",
    (1000 * seconds).toFixed(1),
    percent(seconds, profile.seconds),
  ];
  return [
    ...(kernels ?? []).map((kernel) => row(`kernel ${nameOf(kernel)}`, kernel)),
    row("controller", controller),
    row(kernels ? "readbacks" : "kernels and readbacks", readbacks),
    row("other CPU work", { calls: 0, seconds: otherSeconds }),
  ];
}

/** What a reader of the table needs to know, a sentence each. */
export function profileNotes({ kernels, timestamps, readbacks }: Profile): string[] {
  if (readbacks.calls === 0) return ["Nothing ran on the GPU. blendode run says why."];
  const readBack = `${rounded(readbacks.bytes / 1e6)} MB were read back.`;
  if (!kernels || !timestamps)
    return ["This device gives no timestamps, so its kernels cannot be timed.", readBack];

  const { tickSeconds, unusable } = timestamps;
  const notes = [
    "Kernels and the controller run at once, so the shares may exceed 100%.",
    `Readbacks count only while neither runs. ${readBack}`,
  ];
  if (kernels.some(({ variant }) => variant > 1))
    notes.push("A # marks a kernel compiled again for a later rung, such as df64.");
  if (tickSeconds > COARSE_TICK) {
    // Each call is off by less than a tick, either way. This is at least two standard deviations.
    const error = tickSeconds * Math.sqrt(Math.max(...kernels.map(({ calls }) => calls)));
    notes.push(
      `The clock ticks every ${milliseconds(tickSeconds)} ms, ` +
        `so a kernel's total is good to about ${milliseconds(error)} ms.`,
    );
  }
  if (unusable > 0)
    notes.push(`The kernels' times leave out ${plural(unusable, "call")} with bad timestamps.`);
  return notes;
}

/** It follows the words "Bound by". */
export function describeBound(profile: Profile): string {
  const { kernels = [], controller, readbacks, otherSeconds } = profile;
  const share = (seconds: number): string => `${percent(seconds, profile.seconds)} of the run`;
  switch (profile.bound) {
    case "kernels": {
      const longest = kernels.reduce((a, b) => (b.seconds > a.seconds ? b : a));
      return `the kernels, which take ${share(secondsOf(kernels))}; ${nameOf(longest)} takes most`;
    }
    case "controller":
      return `the controller, which keeps one core of the CPU busy for ${share(controller.seconds)}`;
    case "readbacks":
      return `the readbacks, for which both the GPU and the CPU wait ${share(readbacks.seconds)}`;
    case "device":
      return `the kernels or the readbacks, for which the CPU waits ${share(readbacks.seconds)}`;
    case "other":
      return `other CPU work (setting up, the audit, members in f64), at ${share(otherSeconds)}`;
  }
}
