// `Number` alone would take "" for 0 and "0x10" for 16, and it knows neither Fortran's exponent nor
// "inf".
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INFINITE = /^[+-]?(?:inf|infinity|∞)$/i;
const NOT_A_NUMBER = /^[+-]?nan$/i;

/** The value of a number that is written with a decimal point, if the text is one. */
export function parseNumber(text: string): number | undefined {
  if (PLAIN.test(text)) return Number(text);
  const signed = text.replaceAll("\u2212", "-");
  const respelt = signed.replace(/d/i, "e");
  if (PLAIN.test(respelt)) return Number(respelt);
  if (INFINITE.test(signed)) return signed.startsWith("-") ? -Infinity : Infinity;
  return NOT_A_NUMBER.test(signed) ? NaN : undefined;
}

/** The same, with a point or a comma as the decimal mark. */
export function parseLocalNumber(text: string): number | undefined {
  return parseNumber(text.includes(",") ? text.replace(",", ".") : text);
}
