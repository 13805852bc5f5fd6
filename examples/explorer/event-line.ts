// An event as one line: `when V > 30 then V = c; u = u + d`, or `at 0 every 12 then A = A + dose`.
import type { EventSpec } from "blendode";

export const HOW_TO_WRITE_EVENT =
  "Write an event as when x > 1 then x = 0; y = y + 1, or as at 0 every 12 then x = x + 1.";

const TRIGGER =
  /^(?:when (?<when>.+)|at (?<at>.+?)(?: every (?<every>.+?)(?: until (?<until>.+))?)?)$/;
const ASSIGNMENT = /^([^\s=]+)\s*=\s*(.+)$/;

/** A name such as `at` may still be given a value. */
export const isEventLine = (line: string): boolean => /^(when|at)\s+[^\s=']/.test(line);

export function eventOf(line: string): EventSpec | undefined {
  const [before, after] = line.replace(/\s+/g, " ").split(" then ");
  const trigger = TRIGGER.exec(before)?.groups;
  if (!trigger || after === undefined) return undefined;
  const actions = after.split(";").map((action) => action.trim());
  const assignments: [string, string][] = [];
  for (const action of actions.filter((text) => text !== "stop" && text !== "")) {
    const [, name, value] = ASSIGNMENT.exec(action) ?? [];
    if (name === undefined) return undefined;
    assignments.push([name, value]);
  }
  return { ...trigger, set: Object.fromEntries(assignments), stop: actions.includes("stop") };
}
