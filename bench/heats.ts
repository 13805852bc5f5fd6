// The names by which sections/cvode.ts still imports these.
export { MOST_TURNS as TURNS, race, type Races as Heats } from "./equal-digits/race.js";
export { tableOf } from "./equal-digits/wording.js";
export const targetsOf: (races: unknown, least: number) => [] = () => [];
