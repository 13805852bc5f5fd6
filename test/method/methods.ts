import { FAMILY, gbdf, type Method } from "../../src/method/index.js";

export const familyOf = (choice: 1 | 2): Method[] =>
  FAMILY.map(({ k, r, l }) => gbdf(k, r, l, choice));

/** The eight methods with each choice of auxiliary points. */
export const EVERY_METHOD = [...familyOf(1), ...familyOf(2)];
