export const whole = (count: number): string => Math.round(count).toLocaleString("en");

/** A few digits, with an exponent only where that is shorter. */
export function brief(value: number, digits = 3): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const isShort = size === 0 || (size >= 1e-3 && size < 1e4);
  const text = isShort ? String(rounded) : rounded.toExponential().replace("+", "");
  return text.replaceAll("-", "−");
}

export const pace = (members: number, seconds: number): string =>
  `${whole(Number((members / seconds).toPrecision(3)))} members/s`;
