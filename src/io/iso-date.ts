/** A date, and perhaps a time of day with or without seconds, and a zone. */
const ISO_DATE =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/i;

const MINUTE = 60;
const HOUR = 3600;
const DAY = 86_400;

/** In seconds. Those from 1970 stay apart from the rest, which would lose digits to them. */
export interface Moment {
  /** Its day's midnight, in its own zone, from 1970. */
  readonly midnight: number;
  readonly sinceMidnight: number;
  readonly hasZone: boolean;
}

export function looksLikeIsoDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d/.test(text);
}

function offsetOf(zone = ""): number {
  const [, sign, hours, minutes = 0] = /^([+-])(\d\d):?(\d\d)?$/.exec(zone) ?? [];
  return sign ? Number(`${sign}1`) * (Number(hours) * HOUR + Number(minutes) * MINUTE) : 0;
}

/** None if the text is no such date, or names a day or a time that there is not. */
export function parseIsoDate(text: string): Moment | undefined {
  const [, date, hours = "0", minutes = "0", seconds = "0", zone] = ISO_DATE.exec(text) ?? [];
  const day = new Date(`${date}T00:00:00Z`);
  // A date such as 30 February is moved on by the engine, and not refused.
  if (Number.isNaN(day.getTime()) || !day.toISOString().startsWith(date)) return undefined;
  const second = Number(seconds.replace(",", "."));
  const sinceMidnight = Number(hours) * HOUR + Number(minutes) * MINUTE + second;
  if (Number(minutes) >= MINUTE || second > MINUTE || sinceMidnight > DAY) return undefined;
  const midnight = day.getTime() / 1000 - offsetOf(zone);
  return { midnight, sinceMidnight, hasZone: zone !== undefined };
}
