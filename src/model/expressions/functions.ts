// What an expression can call.
import type { Node } from "./graph.js";
import type { Operation } from "./operations.js";
import type { Table } from "./table.js";
import { tokenize, type Source } from "./tokens.js";

/** A function that is written out wherever it is called. */
export interface Formula {
  readonly kind: "formula";
  readonly parameters: readonly string[];
  readonly body: Source;
  readonly isBuiltIn: boolean;
}

/** A function whose argument is the name of something, such as an event. */
export interface OfName {
  readonly kind: "ofName";
  readonly noun: string;
  readonly names: () => Iterable<string>;
  readonly of: (name: string) => Node | undefined;
}

export type Callable =
  | { readonly kind: "operation"; readonly fewest: number; readonly most: number }
  | Formula
  | { readonly kind: "table"; readonly table: Table }
  | OfName
  /** Its one argument is taken at other times. With more, `min` and `max` are the operations. */
  | { readonly kind: "overTime"; readonly of: (argument: Node) => Node };

const ONE: Callable = { kind: "operation", fewest: 1, most: 1 };
const TWO: Callable = { kind: "operation", fewest: 2, most: 2 };
const TWO_OR_MORE: Callable = { kind: "operation", fewest: 2, most: Infinity };

/** The functions that are the operation of the same name. */
export const PRIMITIVES: ReadonlyMap<string, Callable> = new Map<Operation, Callable>([
  ["exp", ONE],
  ["log", ONE],
  ["log10", ONE],
  ["log1p", ONE],
  ["sqrt", ONE],
  ["abs", ONE],
  ["floor", ONE],
  ["sin", ONE],
  ["cos", ONE],
  ["tan", ONE],
  ["tanh", ONE],
  ["atan", ONE],
  ["pow", TWO],
  ["min", TWO_OR_MORE],
  ["max", TWO_OR_MORE],
]);

/**
 * The others are written in those, in forms in which nothing cancels. So their derivatives, jumps
 * and domains need no rules of their own.
 */
const DERIVED = {
  "mod(a, b)": "a - b*floor(a/b)",
  "sign(x)": "(x > 0) - (x < 0)",
  "ceil(x)": "0 - floor(-x)",
  "round(x)": "x < 0 ? ceil(x - 0.5) : floor(x + 0.5)",
  "expm1(x)": "tanh(x/2)*(exp(x) + 1)",
  "sinh(x)": "tanh(x)*cosh(x)",
  "cosh(x)": "(exp(x) + exp(-x))/2",
  "asin(x)": "2*atan(x/(1 + sqrt((1 - x)*(1 + x))))",
  "acos(x)": "4*atan(sqrt(1 - x)/(sqrt(2) + sqrt(1 + x)))",
  "atan2(y, x)": "_angle(y, x, y < 0 ? -1 : 1, _unlessZero(abs(x) < abs(y) ? abs(y) : abs(x)))",
  "solarZenith(t, latitude, longitude, dayOfYear)":
    "acos(max(-1, min(1, _sunAt(dayOfYear - 1 + t/86400, latitude*pi/180, (t/240 + longitude)*pi/180))))",
};

const HELPERS = {
  "_unlessZero(size)": "size == 0 ? 1 : size",
  // Dividing by the larger of the two leaves no pole, even in the branch that is not taken.
  "_angle(y, x, side, size)":
    "abs(x) < abs(y) ? side*(pi/2 - atan(x/size)) : x < 0 ? side*pi - atan(y/size) : atan(y/size)",
  // The cosine of the sun's zenith angle, from its mean longitude and mean anomaly so many days
  // into 2026. `turn` is the mean sun's hour angle from midnight. The figures are those of
  // the Astronomical Almanac's formulas of low precision, in radians.
  "_sunAt(days, latitude, turn)":
    "_sunOver(4.898441 + 0.01720279*days, 6.235730 + 0.01720197*days, latitude, turn)",
  "_sunOver(mean, anomaly, latitude, turn)":
    "_sunFrom(mean + 0.033423*sin(anomaly) + 0.000349*sin(2*anomaly), latitude, mean + turn)",
  "_sunFrom(sun, latitude, sidereal)":
    "0.397724*sin(latitude)*sin(sun) - " +
    "cos(latitude)*(cos(sidereal)*cos(sun) + 0.917505*sin(sidereal)*sin(sun))",
};

/** The name and the parameters in such as `hill(x, K, n)`, if it has that form. */
export function signatureOf(text: string): { name: string; parameters: string[] } | undefined {
  const [, name, list] = /^([^()]*)\(([^()]*)\)$/.exec(text.trim()) ?? [];
  if (name === undefined) return undefined;
  const parameters = list.trim() === "" ? [] : list.split(",").map((part) => part.trim());
  return { name: name.trim(), parameters };
}

/** The signatures must be sound. */
export function formulasOf(
  bodies: Readonly<Record<string, string | number>>,
  isBuiltIn = false,
): Map<string, Formula> {
  const formulas = new Map<string, Formula>();
  for (const [signature, text] of Object.entries(bodies)) {
    const { name, parameters } = signatureOf(signature) ?? { name: signature, parameters: [] };
    const body = tokenize(String(text), `functions.${signature}`);
    formulas.set(name, { kind: "formula", parameters, body, isBuiltIn });
  }
  return formulas;
}

/** What every expression can call. */
export const BUILT_IN: ReadonlyMap<string, Callable> = new Map([
  ...PRIMITIVES,
  ...formulasOf(DERIVED, true),
]);

/** What their own bodies can. */
export const FOR_BUILT_IN: ReadonlyMap<string, Callable> = new Map([
  ...BUILT_IN,
  ...formulasOf(HELPERS, true),
]);
