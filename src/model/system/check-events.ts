// The shape of a model's `events`.
import {
  checkEntries,
  checkExpression,
  checkFlag,
  checkList,
  checkName,
  checkObject,
  checkText,
  isList,
} from "../check.js";
import { InputError, rejectUnknownKeys } from "../errors.js";
import type { EventSpec, ModelSpec } from "../spec.js";

const CHECKS: Record<keyof EventSpec, (value: unknown, place: string) => unknown> = {
  name: checkName,
  when: checkText,
  at: (value, place) =>
    isList(value) ? checkList(value, place, checkExpression) : checkExpression(value, place),
  every: checkExpression,
  until: checkExpression,
  set: (value, place) => checkEntries(value, place, checkExpression),
  atStart: checkFlag,
  delay: checkExpression,
  persistent: checkFlag,
  priority: checkExpression,
  stop: checkFlag,
};

function checkTrigger(event: EventSpec, place: string): void {
  const { when, at, every, until } = event;
  const hasTimes = at !== undefined || every !== undefined;
  if (when === undefined && !hasTimes)
    throw new InputError(place, 'needs a condition in "when", or times in "at" or "every".');
  if (when !== undefined && (hasTimes || until !== undefined))
    throw new InputError(
      place,
      'has both "when" and times. Make them two events, or write t in the condition.',
    );
  if (until !== undefined && every === undefined)
    throw new InputError(`${place}.until`, 'goes only with "every".');
  for (const key of ["atStart", "persistent"] as const)
    if (when === undefined && event[key] !== undefined)
      throw new InputError(`${place}.${key}`, 'goes only with "when".');
}

export function checkEvent(value: unknown, place: string): EventSpec {
  const given = checkObject(value, place);
  rejectUnknownKeys(given, Object.keys(CHECKS), place, "a key of an event");
  const present = Object.entries(given).filter(([, entry]) => entry !== undefined);
  const event: EventSpec = Object.fromEntries(
    present.map(([key, entry]) => [key, CHECKS[key as keyof EventSpec](entry, `${place}.${key}`)]),
  );
  checkTrigger(event, place);
  return event;
}

/** Checks the events against each other, and against the rest of the model. */
export function checkEvents({
  events = [],
  parameters = {},
  states,
  derivatives,
}: ModelSpec): void {
  const assignable = new Set([...Object.keys(parameters), ...Object.keys(states)]);
  const indices = new Map<string | undefined, number>();
  for (const [i, { name, when, set = {} }] of events.entries()) {
    const place = `events[${i}]`;
    if (name !== undefined && indices.has(name))
      throw new InputError(`${place}.name`, `is that of events[${indices.get(name)}] too.`);
    indices.set(name, i);
    rejectUnknownKeys(set, assignable, `${place}.set`, "a state or a parameter");
    if (when !== undefined && typeof derivatives === "function")
      throw new InputError(`${place}.when`, "needs derivatives that are expressions.");
  }
}
