// Turns the text after a flag into values. Whether a value makes sense is for `solve` to say.
import { InvalidArgumentError } from "commander";
import { parseNumber } from "../io/parse-number.js";
import { show } from "../model/errors.js";
import { splitArguments } from "../uq/calls.js";

/** A slip in a range's step must not fill the memory. */
const MAX_RANGE_LENGTH = 10_000_000;

/**
 * Rounding to this many digits of a range's larger end makes 3 × 0.1 the 0.3 that was meant, and
 * −0.3 + 3 × 0.1 zero.
 */
const RANGE_DIGITS = 15;

/** The most that `toFixed` takes. */
const MAX_DECIMALS = 100;

/** A time that is within this share of a step from a range's end is the end. */
const RANGE_SLACK = 1e-6;

export function list(text: string): string[] {
  return text.split(",").map((item) => item.trim());
}

/**
 * A flag takes the next word whatever it is, so one whose path was left out would swallow the flag
 * after it.
 */
export function path(text: string): string {
  if (/^(--[a-z][a-z-]*(=|$)|-[oq]$)/.test(text))
    throw new InvalidArgumentError(`The path is missing. For one of that name, write ./${text}.`);
  return text;
}

/** A second file would replace the first without a word. */
export function inputPath(text: string, earlier: string | undefined): string {
  if (earlier !== undefined)
    throw new InvalidArgumentError(
      `Only one file is read, and ${show(earlier)} was given before. Join the two.`,
    );
  return path(text);
}

export function number(text: string): number {
  const value = parseNumber(text.trim());
  if (value === undefined) throw new InvalidArgumentError(`${show(text)} is not a number.`);
  return value;
}

export function numberOrAuto(text: string): number | "auto" {
  return text === "auto" ? text : number(text);
}

export function auditedMembers(text: string): "all" {
  if (text === "all") return text;
  throw new InvalidArgumentError('The only choice is "all". --no-audit turns the audit off.');
}

function range(text: string): number[] {
  const parts = text.split(":");
  if (parts.length !== 3) throw new InvalidArgumentError("Write a range as START:STEP:END.");
  const [start, step, end] = parts.map(number);
  const steps = (end - start) / step;
  if (!(steps >= 0) || !Number.isFinite(step) || step === 0)
    throw new InvalidArgumentError(`Steps of ${step} do not lead from ${start} to ${end}.`);
  // NumPy's order, START:END:STEP, would give the start alone.
  if (steps > 0 && steps + RANGE_SLACK < 1)
    throw new InvalidArgumentError(
      `A step of ${step} is longer than the range from ${start} to ${end}. ` +
        "Write START:STEP:END, with the step in the middle.",
    );
  if (steps >= MAX_RANGE_LENGTH)
    throw new InvalidArgumentError(`The range ${text} has more than ${MAX_RANGE_LENGTH} times.`);
  const decimals = RANGE_DIGITS - Math.ceil(Math.log10(Math.max(Math.abs(start), Math.abs(end))));
  return Array.from({ length: Math.floor(steps + RANGE_SLACK) + 1 }, (_, index) => {
    if (index === 0) return start;
    if (steps - index < RANGE_SLACK) return end;
    const time = start + index * step;
    return Number(
      decimals >= 0 && decimals <= MAX_DECIMALS
        ? time.toFixed(decimals)
        : time.toPrecision(RANGE_DIGITS),
    );
  });
}

/** Times and ranges of times. */
export function times(text: string): number[] {
  return list(text).flatMap((item) => (item.includes(":") ? range(item) : [number(item)]));
}

/** Each end is a time, or the name of a column of the members file. */
export function span(text: string): (number | string)[] {
  const ends = list(text);
  if (ends.length !== 2 || ends.includes(""))
    throw new InvalidArgumentError("Give a start and an end, such as 0,100.");
  return ends.map((end) => parseNumber(end) ?? end);
}

export interface Setting<T = number> {
  /** Missing for a bare number. */
  readonly name: string | undefined;
  readonly value: T;
}

/** Items that are `VALUE` or `NAME=VALUE`. */
function settingsWith<T>(text: string, valueOf: (text: string) => T): Setting<T>[] {
  return (splitArguments(text) ?? list(text)).map((item) => {
    const equals = item.indexOf("=");
    if (equals === -1 && parseNumber(item) === undefined)
      throw new InvalidArgumentError(`${show(item)} has no value. Write NAME=VALUE.`);
    return {
      name: equals === -1 ? undefined : item.slice(0, equals).trim(),
      value: valueOf(item.slice(equals + 1).trim()),
    };
  });
}

export function settings(text: string): Setting[] {
  return settingsWith(text, number);
}

/** A value that is not a number stays text, to be read as an expression. */
export function settingsOrExpressions(text: string): Setting<number | string>[] {
  return settingsWith(text, (value) => parseNumber(value) ?? value);
}

/** Lets a flag that takes a list be given several times. */
export function repeatable<T>(
  parse: (text: string) => T[],
): (text: string, earlier: T[] | undefined) => T[] {
  return (text, earlier = []) => earlier.concat(parse(text));
}
